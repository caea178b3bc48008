import io
import re
from email import message_from_bytes, policy
from itertools import product

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image, PngImagePlugin

from oras.branding.colours import dark_shades, light_shades
from oras.mail.outbox import queue_mail
from oras.models import PortalSettings
from tests.mail import deliver
from tests.oras.users import configure, make_admin, register
from tests.portal import ALEX, form_values
from tests.system.installation import ROOT

EDITOR = "/admin/oras/portalsettings/1/change/"
SCRIPT = b"<script>alert(1)</script>"
SVG = b'<svg xmlns="http://www.w3.org/2000/svg">' + SCRIPT + b"</svg>"


def picture(size=(40, 20), kind="PNG", mode="RGB", **options):
    Image.new(mode, size, "red").save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


@pytest.fixture
def save(db):
    admin = make_admin()

    def save(logo=None, **changes):
        files = {"new_logo": SimpleUploadedFile("logo.png", logo)} if logo else {}
        return admin.post(EDITOR, form_values(admin.get(EDITOR)) | changes | files)

    save.admin = admin
    return save


def contrast(one, other):
    def luminance(colour):
        digits = colour[1:] if len(colour) == 7 else "".join(2 * digit for digit in colour[1:])
        channels = [int(digits[at : at + 2], 16) / 255 for at in (0, 2, 4)]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    darker, lighter = sorted([luminance(one), luminance(other)])
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize(("scheme", "shades_of"), [(0, light_shades), (1, dark_shades)])
def test_every_accent_is_readable_on_every_background(scheme, shades_of):
    assert contrast("#fff", "#000") == pytest.approx(21)
    styles = (ROOT / "static/oras/base.css").read_text()
    pairs = re.findall(r"--([\w-]+): light-dark\((#\w+), (#\w+)\)", styles)
    colours = {name: both[scheme] for name, *both in pairs}
    backgrounds = [colours[name] for name in colours if name.endswith(("page", "card", "well", "on-accent"))]
    assert len(backgrounds) >= 9
    for channels in product(["00", "33", "80", "cc", "ff"], repeat=3):
        accent, well = shades_of("#" + "".join(channels))
        assert min(contrast(accent, each) for each in [*backgrounds, well]) >= 4.5, channels
        assert min(contrast(colours[text], well) for text in ("ink", "quiet")) >= 4.5, channels


def test_an_accent_that_is_readable_stays_as_it_is():
    assert (light_shades("#7a1fa2").accent, dark_shades("#ffd400").accent) == ("#7a1fa2", "#ffd400")


def test_pages_show_the_name_logo_and_colour(save, client):
    assert ("· ORAS</title>" in (page := client.get("/").text), "accent.css" in page) == (True, False)
    save(picture(), name="Fair <b>& Co", accent_colour="#7a1fa2")
    for page in client.get("/").text, client.get("/nowhere").text, save.admin.get("/admin/").text:
        assert ("Fair &lt;b&gt;&amp; Co</title>" in page, "ORAS" in page) == (True, False)
        logo = client.get(re.search(r'<img[^>]* src="(/logo[^"]+)"', page)[1])
        assert Image.open(io.BytesIO(logo.content)).getpixel((0, 0)) == (255, 0, 0, 255)
        assert "light-dark(#7a1fa2, " in client.get(re.search(r'"(/accent[^"]+)"', page)[1]).text


def test_a_logo_stays_until_it_is_replaced_or_removed(save, client):
    save(picture())
    first = PortalSettings.current().logo_url
    save(name="Other")
    assert (PortalSettings.current().logo_url, client.get(first).status_code) == (first, 200)
    save(picture((3000, 300), "JPEG"))
    assert PortalSettings.current().logo_url != first
    assert Image.open(io.BytesIO(client.get("/logo.png").content)).size == (640, 64)
    save(remove_logo="on")
    assert (client.get("/logo.png").status_code, "logo.png" in client.get("/").text) == (404, False)


def test_only_the_pixels_of_a_logo_are_kept(save, client):
    notes = PngImagePlugin.PngInfo()
    notes.add_text("Comment", SCRIPT.decode())
    upload = picture(pnginfo=notes) + SCRIPT
    assert upload.count(SCRIPT) == 2
    save(upload)
    reply = client.get("/logo.png")
    assert (reply["Content-Type"], reply["X-Content-Type-Options"]) == ("image/png", "nosniff")
    assert SCRIPT not in reply.content


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (SVG, "save it as a PNG"),
        (picture((400, 400))[:90], "not a PNG"),
        (picture(kind="TIFF"), "not a PNG"),
        (picture((6000, 6000), mode="1"), "25 million pixels"),
    ],
    ids=["svg", "cut short", "tiff", "huge"],
)
def test_anything_but_a_picture_is_refused(save, client, content, problem):
    assert (problem in save(content).text, client.get("/logo.png").status_code) == (True, 404)


def test_a_colour_cannot_carry_other_styles(save):
    assert "Write a colour" in save(accent_colour="red;}a{").text


def test_mail_is_plain_text_until_the_portal_has_a_look(db):
    queue_mail(None, ALEX, "Hello", "Text")
    [mail] = deliver()
    assert (mail.subject, mail.message().get_content_type()) == ("[ORAS] Hello", "text/plain")


def test_mail_has_the_name_logo_and_colour_and_links_only_to_the_portal(save, settings):
    settings.ORAS_BASE_URL = "https://portal.example"
    save(picture(), name='Fähre, "the" <fair>', accent_colour="#7a1fa2")
    body = "<b>https://portal.example.evil.example/</b>\n  https://portal.example/me/?a=1&b=2\nBye"
    queue_mail(None, ALEX, "Hello", body)
    mail = message_from_bytes(deliver()[0].message().as_bytes(), policy=policy.default)
    assert mail["Subject"] == '[Fähre, "the" <fair>] Hello'
    assert [each.display_name for each in mail["From"].addresses] == ['Fähre, "the" <fair>']
    parts = {part.get_content_type(): part for part in mail.walk()}
    html = parts["text/html"].get_content()
    assert parts["text/plain"].get_content() == body
    assert re.findall('href="([^"]+)"', html) == ["https://portal.example/me/?a=1&amp;b=2"]
    assert ("<b>" in html, "<fair>" in html, "#7a1fa2" in html) == (False, False, True)
    assert f'src="cid:{parts["image/png"]["Content-ID"][1:-1]}"' in html


def test_the_mail_that_verifies_an_address_has_the_name(db):
    configure(name="Fair Trust")
    register("alex", ALEX)
    [mail] = deliver()
    assert (mail.subject.count("[Fair Trust] "), mail.body.count("Fair Trust") > 0) == (1, True)
