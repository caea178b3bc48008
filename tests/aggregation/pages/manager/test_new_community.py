import pytest

from communities.db import keys
from communities.feedback.duplicates import overall_matcher
from communities.models import Community
from oras.models import AuditEntry
from tests.feed import Feed
from tests.oras.users import make_admin
from tests.portal import ALEX, form_values, record, run, score

URL = "/manage/_new/"


@pytest.fixture
def admin(db):
    return make_admin()


def submit(client, page, **answers):
    return client.post(page.wsgi_request.get_full_path(), form_values(page) | answers, follow=True)


def name(admin, text="Café Fair", **answers):
    return submit(admin, admin.get(URL), name=text, **answers)


def test_a_name_is_enough_and_leads_to_the_file(admin):
    page = name(admin)
    community = Community.objects.get()
    assert (community.slug, community.time_zone, list(community.managers.all())) == (
        "cafe-fair",
        "UTC",
        [admin.user],
    )
    assert page.wsgi_request.path == "/manage/cafe-fair/import/"
    assert AuditEntry.objects.filter(action="Added the community", actor=admin.user).count() == 1
    name(admin, "Cafe, Fair!", time_zone="Europe/Lisbon")
    assert Community.objects.get(slug="cafe-fair-2").time_zone == "Europe/Lisbon"


@pytest.mark.parametrize(
    ("text", "answers", "problem"),
    [
        ("BAZAAR", {}, "Another community has this name"),
        ("", {}, "required"),
        ("市場", {}, "Enter a short name"),
        ("Fair", {"slug": "bazaar"}, "already exists"),
        ("Fair", {"slug": "_new"}, "Use small letters"),
        ("Fair", {"source": "nonsense"}, "valid choice"),
    ],
)
def test_a_mistake_is_named_and_adds_nothing(admin, bazaar, text, answers, problem):
    assert (problem in name(admin, text, **answers).text, Community.objects.count()) == (True, 1)


def test_a_feed_is_connected_and_read(admin):
    with Feed() as feed:
        feed.consent(ALEX)
        feed.feedback.append(record("7"))
        page = name(admin, source="oras")
        answers = {"url": feed.url, "token": feed.token, "scale": "range", "worst": 0, "best": 10}
        refused = submit(admin, page, **answers)
        assert (list(refused.context["form"].errors), Community.objects.exists()) == (["url"], False)
        assert submit(admin, page, **answers, allow_private="on").wsgi_request.path == "/manage/cafe-fair/"
        run("sync")
    assert score(model="mean").score == pytest.approx(0.7)


def test_an_adapter_asks_for_its_own_options_and_brings_its_scale(admin):
    page = name(admin, source="ebay")
    assert ("How do people rate?" in page.text, form_values(page)["url"]) == (False, "https://api.ebay.com")
    answers = {
        "url": "http://127.0.0.1:9",
        "allow_private": "on",
        "token": "secret",
        "option_client_id": "app",
    }
    assert list(submit(admin, page, **answers).context["form"].errors) == ["option_ru_name"]
    submit(admin, page, **answers, option_ru_name="name")
    community = Community.objects.get()
    assert (community.adapter, community.options) == ("ebay", {"client_id": "app", "ru_name": "name"})
    assert (keys.decrypt(community.encrypted_token), community.restricted) == ("secret", True)
    assert [each.name for each in overall_matcher(community).outcomes] == ["positive", "neutral", "negative"]
