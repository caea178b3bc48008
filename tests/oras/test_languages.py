"""In a language that puts all it is asked for in «quotes», only data may stand outside them."""

import re
from html.parser import HTMLParser

import pytest
from django.urls import reverse

from communities.models import LookupTable
from tests.oras.routes import OURS
from tests.translation import translated

DATA = "Bazaar bazaar etsy Other other alex bo example com True Mine admin manager positive neutral negative"
NAMES = "ORAS UTC eBay Etsy Discourse Stack Exchange"
NOT_OURS = "effective count Recipient"  # A key of the API's `details`, and a label of django-allauth's.

TIME_ZONES = re.compile(r'<select name="time_zone".*?</select>', re.S)  # Their names are identifiers.


class Words(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.text, self.is_code = "", False
        self.feed(TIME_ZONES.sub(" ", page))

    def handle_starttag(self, tag, attributes):
        self.is_code = tag in ("code", "pre", "script", "textarea")
        self.text += " ".join(
            [" ", *(v for name, v in attributes if name in ("title", "aria-label", "alt")), " "]
        )

    def handle_endtag(self, tag):
        self.is_code = False

    def handle_data(self, data):
        self.text += "" if self.is_code else data

    def untranslated(self):
        text, count = self.text, 1
        while count:
            text, count = re.subn("«[^«»]*»", " ", text)
        return set(re.findall(r"\b[A-Za-z]{2,}\b", text)) - {*DATA.split(), *NAMES.split(), *NOT_OURS.split()}


@pytest.fixture(autouse=True)
def quoted():
    with translated():
        yield


def test_every_page_is_marked_for_translation(clients, url_of, bazaar):
    urls = [url_of(name, arguments) for name, arguments in OURS] + ["/nowhere", "/admin/"]
    for model, pk in ("community", bazaar.pk), ("lookuptable", LookupTable.objects.first().pk):
        urls += [reverse(f"admin:communities_{model}_{page}") for page in ("changelist", "add")]
        urls.append(reverse(f"admin:communities_{model}_change", args=[pk]))
    pages = {
        (url, role): reply.text
        for url in urls
        for role in ("stranger", "ratee", "admin")
        if (reply := clients[role].get(url)).get("Content-Type", "").startswith("text/html") and reply.content
    }
    assert len(pages) > 80
    assert {url: words for (url, _), page in pages.items() if (words := Words(page).untranslated())} == {}
