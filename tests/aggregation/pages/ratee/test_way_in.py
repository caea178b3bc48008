"""A seller's way in: the home page's doors, the communities to join, and what would improve a verdict."""

import re
from typing import get_args

import pytest

from aggregation.pages.ratee.advice import advice_for
from aggregation.scoring.verdict import Flag, Verdict
from communities.models import CommunityState, Invitation
from tests.aggregation.pages.reading import visible
from tests.invitations import importer
from tests.portal import ALEX, PASSWORD, add_community, days_ago, record, run, score, sign_up, store


def test_the_home_page_has_a_door_for_each_visitor(client, alex, bazaar):
    for visitor, ways in {
        client: ["/accounts/login/?next=/", "/accounts/signup/", "/owners/"],
        alex: ["/prove/", "/me/", "/owners/"],
    }.items():
        doors = re.findall(r'<li class="card">\s*<h2>(.*?)</h2>.*?href="(.*?)"', visitor.get("/").text, re.S)
        assert doors == list(
            zip(["Check someone", "Bring my reputation", "Run a marketplace"], ways, strict=True)
        )


def test_a_suspended_community_is_not_taken_for_none(client, alex):
    assert "no communities yet" in client.get("/").text
    add_community("bazaar")
    CommunityState.objects.update(suspended=True)
    assert "no communities" not in client.get("/").text + alex.get("/").text
    assert "Communities here: Bazaar (suspended)" in visible(alex.get("/"))


@pytest.mark.parametrize(("more", "end"), [({}, "/me/"), ({"next": "/"}, "/")])
def test_sign_up_says_what_the_address_is_for_and_ends_where_the_visitor_was_going(db, client, more, end):
    assert "Your ratings are found by this address" in client.get("/accounts/signup/").text
    form = {"username": "new", "email": ALEX, "password1": PASSWORD, "password2": PASSWORD}
    assert client.post("/accounts/signup/", form | more).url == end
    assert f"open the link in the mail to {ALEX}" in client.get("/me/").text


def test_each_community_without_an_account_says_how_to_join_it(alex, bazaar):
    store(bazaar, record())
    add_community("files")
    add_community("feed", url="http://127.0.0.1:9")
    for slug in "etsy", "closed":
        closed = add_community(slug, url=f"http://127.0.0.1:9/{slug}", adapter="etsy")
    CommunityState.objects.filter(community=closed).update(suspended=True)
    add_community("blocked")
    alex.post("/me/communities/blocked/block/")

    rows = dict(re.findall(r'<li data-community="(\w+)">(.*?)</li>', alex.get("/me/").text, re.S))
    ways = {"files": "Ask its owner", "feed": "Switch on", "etsy": "Link an account", "closed": "suspended"}
    assert {slug: [way for way in ways.values() if way in row] for slug, row in rows.items()} == {
        slug: [way] for slug, way in ways.items()
    }


def test_an_invited_seller_is_led_to_the_invitation_and_not_told_to_ask_for_one(alex, bazaar, tmp_path):
    importer(tmp_path)([f"stall,{ALEX},positive,2024-03-25"])
    run("invitations", "send", "bazaar")
    [row] = re.findall(r'<li data-community="bazaar">(.*?)</li>', alex.get("/me/").text, re.S)
    assert (f"/me/invitations/{Invitation.objects.get().pk}/" in row, "Ask its owner" in row) == (True, False)


def test_a_seller_with_nothing_to_link_is_not_told_to_link_anything(bazaar):
    page = visible(sign_up("newcomer").get("/me/"))
    assert re.search("Add the e-mail address .* Bazaar Ask its owner .* Mine is not here", page)
    assert "link" not in page.lower()


@pytest.mark.parametrize("flag", get_args(Flag))
def test_every_flag_has_advice_with_its_figures_filled_in(flag):
    sentence = advice_for(Verdict("caution", 0.95, (0.9, 1), [], [flag]))[0]
    assert sentence.endswith(".")
    assert "%(" not in sentence


def praise(days, **fields):
    return [record(rater=f"buyer{day}", rater_reputation=1, time=days_ago(day), **fields) for day in days]


def complaints(days):
    return [record("negative", rater=f"angry{day}", rater_reputation=1, time=days_ago(day)) for day in days]


@pytest.mark.parametrize(
    ("before", "level", "advice", "after"),
    [
        (lambda: praise([90, 60]), "unproven", "at least 6 different buyers", range(5, 50, 4)),
        (lambda: praise(range(30, 40)), "unproven", "6 different days, over at least 14 days", [20]),
        (lambda: praise(range(800, 900, 2)), "caution", "One new good rating", [1]),
        (
            lambda: praise(range(30, 300, 2)) + complaints([22, 21]),
            "caution",
            "at most one of your latest 5",
            [12, 9, 6, 3],
        ),
    ],
    ids=["few buyers", "short history", "inactive", "recent complaints"],
)
def test_a_seller_who_follows_the_advice_becomes_good(alex, bazaar, before, level, advice, after):
    store(bazaar, *before())
    assert score().verdict.level == level
    assert re.search(f"What would change this .*{advice}", visible(alex.get("/me/")))
    store(bazaar, *praise(after))
    assert score().verdict.level == "good"
    assert "What would change this" not in alex.get("/me/").text


def test_a_low_chance_without_a_flag_says_what_is_needed():
    assert advice_for(Verdict("caution", 0.9, (0.8, 1), [])) == [
        "Each deal without a complaint raises your chance. A good verdict needs 92%."
    ]
