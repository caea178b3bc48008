"""Pages and mail use everyday words. The papers' terms belong to the models, the API and the docs."""

import ast
import re
from datetime import timedelta
from functools import cache
from html import unescape
from pathlib import Path

from django.db.models import F
from django.utils.html import strip_tags
from django.utils.translation import templatize

from communities.models import UnannouncedAccount
from oras.models import PortalSettings
from tests.mail import deliver
from tests.oras.pages import every_page
from tests.portal import add_community, record, store
from tests.translation import translated

ROOT = Path(__file__).parents[2]
TERMS = re.compile(
    r"\b(ratees?|raters?|outcomes?|standing|credible|slugs?|gamma|tanh|pull(s|ed|ing)?|set[ -]aside)\b", re.I
)
NAMES = re.compile(r"%\(\w+\)|--[\w-]+|\w+=|keys/rater|https?://\S+|<(code|pre)\b.*?</\1>", re.S)
"""Placeholders, flags, options, paths and code keep their names."""
STORED = re.compile(r'<select name="(user_)?permissions".*?</select>|field-content">.*?</div>', re.S)
"""Django's permissions are named after tables, and a rejected row is shown as it arrived."""
ON_MODELS = tuple(f"aggregation/scoring/{part}" for part in ("models/", "filters.py", "credibility.py"))
FOR_PROGRAMS = "aggregation/api/", "oras/sites/api.py", "aggregation/reputation/result.py"


def terms_in(text):
    return {found[0] for found in TERMS.finditer(NAMES.sub(" ", text))}


@cache
def messages():
    """Each text that is marked for translation, with its file. test_languages.py finds any other."""
    found = []
    for path in (
        path for app in ("oras", "aggregation", "communities") for path in (ROOT / app).rglob("*.py")
    ):
        for call in ast.walk(ast.parse(path.read_text())):
            if isinstance(call, ast.Call) and re.fullmatch(r"_|\w*gettext\w*", getattr(call.func, "id", "")):
                found += [(path, each.value) for each in call.args if isinstance(each, ast.Constant)]
    for path in (ROOT / "templates").rglob("*.*"):
        literals = re.findall(r"""u?'(?:[^'\\]|\\.)*'|u?"(?:[^"\\]|\\.)*\"""", templatize(path.read_text()))
        found += [(path, ast.literal_eval(literal)) for literal in literals]
    return [(str(path.relative_to(ROOT)), text) for path, text in found if isinstance(text, str)]


def test_no_message_has_the_papers_terms():
    """This reaches the flash messages, errors and branches that no fixture brings about."""
    assert {path.split("/")[0] for path, _ in messages()} == {
        "oras",
        "aggregation",
        "communities",
        "templates",
    }
    exempt = ON_MODELS + FOR_PROGRAMS
    assert [each for each in messages() if not each[0].startswith(exempt) and terms_in(each[1])] == []


def test_no_page_or_mail_shows_the_papers_terms_outside_the_texts_on_models(clients, url_of, bazaar):
    """This reaches the labels that Django makes from field names, and API texts that a page repeats."""
    on_models = {text: TERMS.sub(_blank, text) for path, text in messages() if path.startswith(ON_MODELS)}
    with translated(on_models):
        deliver()
        PortalSettings.objects.update_or_create(pk=1, defaults={"look_ups_need": "sign-in"})
        store(bazaar, record("negative"), record("unmapped"), record(time="never"))
        for community in bazaar, add_community("forum"):
            store(community, record(), record(ratee="stranger@example.com"), accepted=False)
        UnannouncedAccount.objects.update(attested_at=F("attested_at") - timedelta(hours=1))
        clients["ratee"].post("/accounts/email/", {"action_add": "", "email": "second@example.com"})
        texts = {mail.subject: f"{mail.subject} {mail.body}" for mail in deliver()}
        assert len(texts) >= 3
        texts |= {route: _read(reply.text) for route, reply in every_page(clients, url_of).items()}
    assert {where: terms for where, text in texts.items() if (terms := terms_in(text))} == {}


def _blank(term):
    return term[0] if term.string[: term.start()].endswith("%(") else "term"


def _read(page):
    """A page's text, with that of its tooltips and labels."""
    page = STORED.sub(" ", page)
    labels = re.findall(r'\b(?:title|aria-label|alt|placeholder)="(.*?)"', page)
    return unescape(" ".join([strip_tags(NAMES.sub(" ", page).replace("<", " <")), *labels]))
