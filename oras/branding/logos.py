"""Turning an uploaded logo into a small PNG. Only its pixels are kept, so it cannot carry a script."""

import io
from typing import IO

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

FORMATS = ("PNG", "JPEG", "WEBP", "GIF")
MAX_PIXELS = 25_000_000
STORED_SIZE = (640, 128)


def as_png(file: IO[bytes]) -> bytes:
    """Return the uploaded picture as a PNG of at most `STORED_SIZE`.

    Raises ValidationError if the file is not a picture in one of `FORMATS`, or has too many pixels.
    """
    from PIL import Image, ImageOps  # Imported here, so that only an upload pays for loading it.

    too_large = _("The picture has over %d million pixels. Use a smaller one.") % (MAX_PIXELS // 10**6)
    try:
        with Image.open(file, formats=FORMATS) as uploaded:
            if uploaded.width * uploaded.height > MAX_PIXELS:
                raise ValidationError(too_large)
            picture = ImageOps.exif_transpose(uploaded).convert("RGBA")
    except Image.DecompressionBombError:
        raise ValidationError(too_large) from None
    except (OSError, ValueError, SyntaxError):  # Pillow raises each of these for a damaged file.
        problem = _("This is not a PNG, JPEG, WebP or GIF picture. If your logo is an SVG, save it as a PNG.")
        raise ValidationError(problem) from None
    picture.thumbnail(STORED_SIZE)
    picture.info.clear()
    stored = io.BytesIO()
    picture.save(stored, "PNG")
    return stored.getvalue()
