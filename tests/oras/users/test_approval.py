from importlib import import_module

import pytest
from allauth.account.models import EmailAddress
from django.apps import apps
from django.test import Client

from aggregation.models import LookUpLog, PublicProfile
from communities.models import Feedback
from oras.models import ApiKey, PortalSettings, User
from tests.mail import deliver
from tests.oras.routes import OURS
from tests.oras.users import act, configure, make_admin, register
from tests.portal import ALEX, page_of, record, run, store

COMMENT = "A private comment"


def ask(key):
    api = Client(headers={"Authorization": f"Bearer {key.strip()}"})
    return api.post("/api/v1/reputation", {"ratee": ALEX}, "application/json")


def can_look_up(client):
    on_page = COMMENT in client.get(page_of(ALEX, "feedback", "bazaar")).text
    assert on_page == ("score" in ask(ApiKey.issue(client.user)).json())
    return on_page


@pytest.fixture(autouse=True)
def rated(bazaar):
    store(bazaar, record(comment=COMMENT))


@pytest.mark.parametrize(
    ("need", "expected"),
    [
        (None, [False, True, True]),
        ("sign-in", [True, True, True]),
        ("approval", [False, False, True]),
    ],
)
def test_what_a_new_user_needs(need, expected):
    if need:
        configure(look_ups_need=need)
    new = register("new", "new@example.com")
    steps = [can_look_up(new)]
    EmailAddress.objects.get(user=new.user).set_verified()
    steps.append(can_look_up(new))
    EmailAddress.objects.get(user=new.user).delete()
    act(make_admin(), "approve_users", new.user)
    assert [*steps, can_look_up(new)] == expected


@pytest.mark.slow
def test_no_route_looks_anyone_up_for_a_user_who_may_not(request):
    Feedback.objects.all().delete()  # The fixture brings ratings of its own.
    url_of = request.getfixturevalue("url_of")
    Feedback.objects.update(comment=COMMENT)
    PublicProfile.objects.update(shows_comments=False)  # The fixture's ratee has made theirs public.
    new = register("new")
    new.defaults["HTTP_AUTHORIZATION"] = f"Bearer {ApiKey.issue(new.user)}"
    for name, arguments in OURS:
        if name != "account_logout":
            url, body = (
                url_of(name, arguments),
                {"queries": [{"ratee": ALEX}]} if "batch" in name else {"ratee": ALEX},
            )
            for reply in new.get(url), new.post(url, body), new.post(url, body, "application/json"):
                assert reply.streaming or COMMENT.encode() not in reply.content, name
    assert not LookUpLog.objects.filter(agent=new.user).exists()
    assert "Verify an e-mail address" in new.get("/ranking/").text
    refused = ask(ApiKey.issue(new.user))
    assert (refused.status_code, refused.json()["detail"][:24]) == (403, "Verify an e-mail address")


def test_users_of_the_apikey_command_and_superusers_need_nothing():
    configure(look_ups_need="approval")
    register("signed-up")
    assert [ask(run("apikey", name)).json()["count"] for name in ("program", "signed-up")] == [1, 1]
    promoted = register("promoted")
    User.objects.filter(username="promoted").update(is_superuser=True)
    assert can_look_up(promoted)


def test_admins_hear_who_waits_and_the_user_hears_the_answer():
    configure(look_ups_need="approval")
    admin, new = make_admin("admin", "admin@example.com"), register("new")
    [mail] = deliver()
    assert "waits for approval.\n  http://127.0.0.1:8000/admin/oras/user/?approved__exact=0" in mail.body
    EmailAddress.objects.create(user=new.user, email="new@example.com", verified=True)
    act(admin, "approve_users", new.user, admin.user)
    assert [(mail.to, "You are approved" in mail.body) for mail in deliver()] == [(["new@example.com"], True)]


def test_a_portal_in_use_stays_open_and_its_past_is_not_news(alex):
    store(alex.ratee.accounts.get().community, record("negative"))
    key, earlier = run("apikey", "program"), register("earlier")
    User.objects.update(approved=True)  # As the migration that adds the column leaves them.
    import_module("oras.migrations.0005_keep_existing_portals_open").keep_open(apps, None)
    assert (can_look_up(earlier), can_look_up(register("later")), deliver()) == (True, True, [])
    PortalSettings.objects.update(look_ups_need="address")
    assert (can_look_up(earlier), ask(key).json()["count"]) == (False, 2)
