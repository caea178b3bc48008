import re
from datetime import timedelta

import pytest
from django.core.management import CommandError
from django.test import Client
from django.utils import timezone

from communities.models import CommunityState
from communities.pull import due_communities
from oras.models import AuditEntry, ReplacedSecrets, Site
from oras.sites.webhooks import deliver_due
from tests.oras.sites.marketplace import CALLBACK, Shop, add_site, ask, receiver
from tests.portal import add_community, form_values, page_of, record, run, sign_up, store


@pytest.fixture
def manager(bazaar):
    bazaar.managers.add((client := sign_up("manager")).user)
    return client


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["SHOP"], "Another site has this name"),
        (["Sh\u200bop"], "cannot be seen"),
        (["New", "--redirect-uri", "javascript:alert(1)"], "--redirect-uri"),
        (["New", "--redirect-uri", "http://other.example/"], "Plain HTTP"),
        (["New", "--redirect-uri", "https://other.example/#part"], "without #"),
        (["New", "--webhook", "https://127.0.0.1/"], "--webhook: .*private"),
        (["New", "--community", "nowhere"], "--community"),
    ],
)
def test_a_bad_site_is_refused_with_its_cause(db, arguments, words):
    add_site("Shop")
    with pytest.raises(CommandError, match=words):
        add_site(*arguments)
    assert [each["name"] for each in run("site", "list", "--json")] == ["Shop"]


def test_secrets_are_not_stored_as_given(db):
    credentials = add_site("Shop")
    site = Site.objects.get()
    assert credentials.keys() == {"client_id", "client_secret", "webhook_secret"}
    assert not any(credentials[name] in f"{vars(site)}{vars(site.client)}" for name in list(credentials)[1:])


def test_a_manager_registers_only_for_their_community_and_no_private_address(manager):
    add_community("other")
    form = {"name": "Shop", "redirect_uris": CALLBACK, "community": "bazaar"}
    private = {"webhook_url": "https://127.0.0.1/", "allow_private": "on"}
    for changes in {"community": "other"}, {"community": ""}, private:
        assert "errorlist" in manager.post("/sites/", form | changes).text
    assert "webhook_secret: whsec_" in manager.post("/sites/", form).text
    assert AuditEntry.objects.values_list("actor__username", "community").get() == ("manager", "bazaar")


def test_a_manager_tests_the_webhook_but_cannot_move_a_private_one(manager):
    with receiver() as hook:
        page = f"/sites/{Shop('Shop', '--community=bazaar', '--webhook', hook.url, '--allow-private').id}/"
        changes = {"action": "save", "name": "Renamed", "webhook_url": hook.url + "&moved"}
        assert "are saved" in manager.post(page, form_values(manager.get(page)) | changes, follow=True).text
        assert "Waiting" in manager.post(page, {"action": "test"}, follow=True).text
        deliver_due()
    assert (hook.requests[0][0], hook.events[0]["data"]) == ("/hook/?from=oras", {"sub": "test"})
    assert ("Delivered" in manager.get(page).text, str(Site.objects.get())) == (True, "Shop")


def test_new_secrets_void_the_old_and_removal_voids_the_tokens(manager, alex, bazaar):
    store(bazaar, record())
    token = (shop := Shop("Shop", "--community=bazaar")).connect(alex)
    manager.post(f"/sites/{shop.id}/", {"action": "secrets", "sure": "on"})
    assert shop.exchange(shop.answer(alex)["code"])["error"] == "invalid_client"
    assert "verdict" in ask(token).json()
    manager.post(f"/sites/{shop.id}/", {"action": "remove", "sure": "on"})
    assert "unknown or expired" in ask(token).json()["detail"]


def test_an_old_client_secret_is_kept_for_a_day_unless_it_has_leaked(manager, alex):
    def replace(**options):
        page = manager.post(f"/sites/{shop.id}/", {"action": "secrets", "sure": "on", **options}).text
        secrets.append(re.search(r"client_secret: (\w+)", page)[1])

    def working():
        return ["access_token" in shop.refresh(client_secret=secret) for secret in secrets]

    (shop := Shop("Shop", "--community=bazaar")).connect(alex)
    secrets = [shop.secret]
    replace(keep_client_secret="on")
    assert working() == [True, True]
    ReplacedSecrets.objects.update(expires_at=timezone.now())
    replace(keep_client_secret="on")
    assert working() == [False, True, True]
    replace()
    assert working() == [False, False, False, True]


def test_a_communitys_key_asks_for_its_own_pull_and_nothing_else(feed, bazaar):
    def post(key, path):
        return Client().post(f"/api/v1/{path}", headers={"Authorization": f"Bearer {key.strip()}"})

    CommunityState.objects.update(due_at=timezone.now() + timedelta(hours=1))
    replaced, key, anothers = (run("community", "key", slug) for slug in ("shop", "shop", "bazaar"))
    refused = [post(each, "communities/shop/pull") for each in (replaced, anothers, "")]
    refused += [post(key, path) for path in ("communities/bazaar/pull", "reputation", "me/reputation")]
    assert ({reply.status_code for reply in refused}, list(due_communities())) == ({401}, [])
    assert (post(key, "communities/shop/pull").status_code, list(due_communities())) == (
        202,
        [feed.community],
    )
    assert "takes files" in post(anothers, "communities/bazaar/pull").json()["detail"]


def test_outside_the_demo_no_link_signs_anybody_in(client, agent):
    assert client.get(page_of("steady@example.com")).url.startswith("/accounts/login/")
    assert (client.get("/demo/marketplace/").status_code, "marketplace as" in client.get("/").text) == (
        404,
        False,
    )
