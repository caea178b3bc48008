"""The two pictures of a public profile: its preview for chat apps, and a sign with its QR code."""

import io
from functools import cache, lru_cache
from typing import NamedTuple

import qrcode
from PIL import Image, ImageDraw, ImageFont

PREVIEW_SIZE = WIDTH, HEIGHT = 1200, 630
MARGIN = 70
INK, QUIET, WHITE = "#1b262c", "#55636b", "#ffffff"


class Preview(NamedTuple):
    """The texts, colours and logo of a profile's preview picture, which also form its cache key."""

    portal: str
    accent: str
    logo: bytes
    handle: str
    verdict: str
    colour: str
    dated: str
    counts: str
    footnote: str


@lru_cache(maxsize=128)
def preview_png(preview: Preview) -> bytes:
    picture = Image.new("RGB", PREVIEW_SIZE, WHITE)
    picture.paste(preview.accent, (0, 0, WIDTH, 18))
    if preview.logo:
        logo = Image.open(io.BytesIO(preview.logo)).convert("RGBA")
        logo.thumbnail((300, 64))
        picture.paste(logo, ((WIDTH - logo.width) // 2, 76 - logo.height // 2), logo)
    # Everything is centred, since some apps crop a preview to a square.
    if _has_letters(_font(34, True), preview.portal):
        _write(picture, preview.portal, 135, 34, QUIET, bold=True)
    _write(picture, preview.handle, 210, 56, INK, bold=True)
    _write(picture, preview.verdict, 325, 112, preview.colour, bold=True)
    _write(picture, preview.dated, 420, 40, INK, bold=True)
    _write(picture, preview.counts, 505, 38, INK)
    _write(picture, preview.footnote, 560, 34, QUIET)
    return _png(picture)


def sign_png(link: str, heading: str) -> bytes:
    """Draw a printable sign with the QR code of a profile's link, as a PNG.

    The sign shows no verdict, since a printed one would go out of date.
    """
    picture = Image.new("RGB", (WIDTH, 1400), WHITE)
    code = qrcode.QRCode(error_correction=qrcode.ERROR_CORRECT_Q)
    code.add_data(link)
    code.box_size = 1100 // len(code.get_matrix())
    drawn = code.make_image().get_image()
    picture.paste(drawn, ((WIDTH - drawn.width) // 2, (picture.height - drawn.height) // 2))
    _write(picture, heading, 100, 90, INK, bold=True)
    _write(picture, link.partition("://")[2].rstrip("/"), 1300, 54, INK)
    return _png(picture)


def _write(picture: Image.Image, text: str, middle: int, size: int, colour: str, bold: bool = False) -> None:
    """Write one centred line, in a smaller size if it would not fit."""
    while size > 8 and _font(size, bold).getlength(text) > WIDTH - 2 * MARGIN:
        size -= 2
    ImageDraw.Draw(picture).text((WIDTH / 2, middle), text, colour, _font(size, bold), anchor="mm")


@cache
def _font(size: int, bold: bool) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """Load DejaVu Sans if the system has it. Pillow's own font has few letters beyond English."""
    try:
        return ImageFont.truetype("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf", size)
    except OSError:
        return ImageFont.load_default(size)


def _has_letters(font: ImageFont.FreeTypeFont | ImageFont.ImageFont, text: str) -> bool:
    """Say whether the font has every letter of the text, by comparing each with its missing-glyph box."""
    lacking = bytes(font.getmask("\uffff"))
    return all(bytes(font.getmask(letter)) != lacking for letter in text if not letter.isspace())


def _png(picture: Image.Image) -> bytes:
    picture.save(out := io.BytesIO(), "PNG")
    return out.getvalue()
