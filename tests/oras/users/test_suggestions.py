"""Asking for a community that the portal lacks: "Mine is not here", and the page for owners."""

import json
import re

import pytest

from oras.models import AuditEntry, CommunitySuggestion, User
from tests.aggregation.pages.reading import visible
from tests.mail import deliver
from tests.portal import PASSWORD, add_community, sign_up

ASK, LIST = "/suggest/", "/admin/oras/communitysuggestion/"


@pytest.fixture
def boss(db):
    boss = sign_up("boss", "boss@example.com")
    User.objects.filter(pk=boss.user.pk).update(is_staff=True, is_superuser=True)
    return boss


def counted(boss):
    return re.findall(r'field-name">(.*?)</td><td class="field-people">(\d+)', boss.get(LIST).text)


def test_admins_see_people_counted_once_whatever_the_spelling(boss, alex):
    for name in "<b>Attic</b>", "Old Books", "oldbooks":
        alex.post(ASK, {"name": name})
    for number, name in enumerate(["https://www.oldbooks.example/me?x=1", " öld  books", "oldbooks.co.uk"]):
        sign_up(f"seller{number}").post(ASK, {"name": name})
    assert counted(boss) == [("oldbooks", "4"), ("&lt;b&gt;Attic&lt;/b&gt;", "1")]
    assert "alex" not in boss.get(LIST).text
    assert "&lt;b&gt;Attic" in alex.get(ASK).text
    assert deliver() == []

    add_community("oldbooks")
    assert [count for _name, count in counted(boss)] == ["1"]


def test_an_owner_is_named_to_the_admins_who_get_one_mail(boss, alex):
    assert re.search(r'name="runs_it"[^>]*checked', alex.get(f"{ASK}?owner").text)
    for _ in range(2):
        alex.post(ASK, {"name": "Attic", "runs_it": "on"})
    [mail] = deliver()
    assert (mail.to, mail.body.count("asks to join"), LIST in mail.body) == (["boss@example.com"], 1, True)
    assert "alex (alex@example.com)" in boss.get(LIST).text


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"name": " "}, "is required"),
        ({"name": "?!"}, "letters or digits"),
        ({"name": "x" * 101}, "at most 100"),
        ({"name": "www.bazaar.example"}, "Bazaar is here already"),
        ({"name": "Attic", "runs_it": "on"}, "Verify an e-mail address"),
    ],
)
def test_bad_input_is_refused_with_its_cause(bazaar, given, cause):
    assert cause in visible(sign_up("new").post(ASK, given))
    assert not CommunitySuggestion.objects.exists()


def test_a_user_names_up_to_ten_and_can_remove_one(alex):
    replies = [alex.post(ASK, {"name": f"Shop {number}"}) for number in range(11)]
    assert "up to 10" in replies[-1].text
    alex.post(f"{ASK}{CommunitySuggestion.objects.first().pk}/remove/")
    assert CommunitySuggestion.objects.count() == 9


def test_answers_are_exported_and_go_with_their_user(alex):
    alex.post(ASK, {"name": "Attic"})
    [answer] = json.loads(alex.get("/me/export.json").getvalue())["communities_suggested"]
    assert answer["name"] == "Attic"
    alex.post("/me/delete/", {"password": PASSWORD})
    assert not CommunitySuggestion.objects.exists()


def test_an_admin_can_dismiss_a_name_or_delete_a_user_who_gave_one(boss, alex):
    for client in alex, sign_up("bo"):
        for name in "Attic", "Spam":
            client.post(ASK, {"name": name})
    spam = CommunitySuggestion.objects.filter(name="Spam").earliest("pk")
    boss.post(LIST, {"action": "delete_selected", "_selected_action": spam.pk, "post": "yes"})
    assert counted(boss) == [("Attic", "2")]
    assert AuditEntry.objects.filter(action="Suggested community: Deleted.").exists()
    boss.post(f"/admin/oras/user/{alex.user.pk}/delete/", {"post": "yes"})
    assert counted(boss) == [("Attic", "1")]


def test_the_owners_door_leads_each_role_to_its_next_step(client, alex, boss, bazaar):
    for visitor in client, alex:
        assert f'href="{ASK}?owner"' in visitor.get("/owners/").text
    bazaar.managers.add(alex.user)
    assert alex.get("/owners/").url == "/manage/"
    assert boss.get("/owners/").url == "/manage/_new/"
