"""A public profile's counts of recent ratings, and its comments."""

import re
from datetime import UTC, datetime

import pytest

from aggregation.disputes.deciding import decide
from aggregation.models import Dispute, PublicProfile
from communities.feedback.pseudonyms import pseudonyms
from communities.models import CommunityState, Feedback
from tests.aggregation.pages.reading import visible
from tests.invitations import accept, importer
from tests.portal import ALEX, add_community, days_ago, form_values, record, run, store

PAGE, OWN = "/p/shop/", "/me/public/"
EVERYTHING = {"handle": "shop", "shows_activity": "on", "shows_comments": "on"}


def counts(client):
    """The rows of positive, neutral and negative ratings, each for 1, 6 and 12 months."""
    table = re.search(r"Positive (.*?) ● Neutral (.*?) ▼ Negative (.*?) Rated", visible(client.get(PAGE)))
    return [list(map(int, row.split())) for row in table.groups()]


def comments(client):
    return re.findall(r'<p class="said"><bdi>(.*?)</bdi>', client.get(PAGE).text)


def dispute(comment, kind="rating"):
    rating = Feedback.objects.get(comment=comment)
    return Dispute.objects.create(kind=kind, account=rating.account, reference=rating.external_id)


@pytest.fixture
def published(alex, bazaar):
    store(bazaar, record(time=days_ago(3), comment="Fine"))
    alex.post(OWN, EVERYTHING)


def test_ratings_are_counted_by_their_sign_for_1_6_and_12_months(alex, client, bazaar):
    ages = {"positive": [1, 30, 31, 180, 181, 365, 366], "neutral": [100], "negative": [2, 200, 900]}
    store(bazaar, *(record(value, time=days_ago(age)) for value in ages for age in ages[value]))
    store(add_community("crafts", "stars"), *(record(stars, time=days_ago(9) + stars) for stars in (1, 3, 5)))
    alex.post(OWN, EVERYTHING)
    assert counts(client) == [[3, 5, 7], [1, 2, 2], [2, 2, 3]]
    first, last = (datetime.fromtimestamp(days_ago(age), UTC) for age in (900, 1))
    assert f"Rated since {first:%B %Y}, last on {last.day} {last:%b %Y}." in visible(client.get(PAGE))


def test_a_rating_that_two_communities_hold_is_shown_once(alex, client, bazaar):
    signs = ["positive", "negative", "neutral", "positive"]
    history = [record(sign, time=days_ago(9 - n) + 77, comment=f"c{n}") for n, sign in enumerate(signs)]
    store(bazaar, *history)
    store(add_community("copy"), *history[1:])
    alex.post(OWN, EVERYTHING)
    assert (counts(client), comments(client)) == ([[2] * 3, [1] * 3, [1] * 3], ["c3", "c2", "c1", "c0"])


def test_a_new_profile_offers_counts_and_leaves_comments_off(alex, client, bazaar):
    store(bazaar, record(comment="Private words"))
    alex.post(OWN, form_values(alex.get(OWN)) | {"handle": "shop"})
    page = visible(client.get(PAGE))
    assert ("Rated since" in page, "Private words" in page) == (True, False)


def test_an_earlier_profile_shows_nothing_new_until_its_owner_ticks_it(published, alex, client):
    old = PublicProfile.objects.values("ratee_id", "handle", "published_at", "covers").get()
    PublicProfile.objects.all().delete()
    PublicProfile.objects.create(**old)
    alex.post(OWN, form_values(alex.get(OWN)))
    assert not re.search("Rated since|12 months|Fine", client.get(PAGE).text)
    alex.post(OWN, form_values(alex.get(OWN)) | {"shows_comments": "on"})
    assert (comments(client), "Rated since" in client.get(PAGE).text) == (["Fine"], False)


def test_the_ten_latest_comments_are_text_with_replies_and_no_rater_or_price(published, client, bazaar):
    said = [record("negative", time=days_ago(2) + n, comment=f"c{n}") for n in range(11)]
    hostile = record(time=days_ago(1), comment="<b>bold</b>", rater="nosy", amount=4321)
    store(bazaar, *said, hostile, record(time=days_ago(1) + 5))
    Feedback.objects.filter(comment="c10").update(reply="<i>Sorry</i>")
    assert comments(client) == ["&lt;b&gt;bold&lt;/b&gt;", *(f"c{n}" for n in range(10, 1, -1))]
    page = client.get(PAGE)
    assert "c10 Report Reply: <i>Sorry</i>" in visible(page)
    pseudonym = pseudonyms(bazaar)(Feedback.objects.get(amount=4321))
    assert not re.search(f"nosy|{pseudonym}|4,?321|{ALEX}", page.text)


def test_ratings_that_do_not_count_are_in_neither_counts_nor_comments(published, client, bazaar, agent):
    def bad(comment, value="negative", age=1, **fields):
        return record(value, time=days_ago(age) + len(comment), comment=comment, **fields)

    store(add_community("auctions", restricted=True), bad("Restricted"))
    store(add_community("light", default_weight=0), bad("Weight 0"))
    store(suspended := add_community("closed"), bad("Suspended"))
    CommunityState.objects.filter(pk=suspended.pk).update(suspended=True)
    store(bazaar, bad("Own", rater=ALEX), bad("Unmapped", "odd"), bad("Left out"), bad("Other", ratee="bo"))
    decide(agent, dispute("Left out"), "left_out", "Not this seller")
    store(add_community("newer"), bad("Pending account"), accepted=False)
    assert (counts(client), comments(client)) == ([[1] * 3, [0] * 3, [0] * 3], ["Fine"])


def test_an_invited_accounts_ratings_appear_only_once_they_are_accepted(published, alex, client, tmp_path):
    add_community("fair")
    importer(tmp_path)([f"stall,{ALEX},negative,{days_ago(1):.0f}"], slug="fair")
    Feedback.objects.filter(community__slug="fair").update(comment="Invited")
    run("invitations", "send", "fair")
    assert (counts(client)[2], comments(client)) == ([0] * 3, ["Fine"])
    assert "Fair" not in client.get(PAGE).text
    accept(alex, ALEX)
    assert (counts(client)[2], comments(client)) == ([1] * 3, ["Invited", "Fine"])


def test_a_dispute_hides_no_comment_until_it_is_upheld(published, client, bazaar, agent):
    store(bazaar, record("negative", time=days_ago(1), comment="Rude"))
    objection = dispute("Rude")
    assert "Disputed Rude" in visible(client.get(PAGE))
    decide(agent, objection, "hidden", "An insult")
    assert (comments(client), counts(client)[2]) == (["Fine"], [1, 1, 1])


@pytest.mark.parametrize(("kind", "text"), [("comment", "Fine"), ("reply", "Thanks")])
def test_a_reader_reports_a_text_and_a_decision_hides_it(published, browser, agent, kind, text):
    Feedback.objects.update(reply="Thanks")
    link = re.search(f'href="(/p/shop/report/{kind}/[^"]+)"', browser.get(PAGE).text)[1]
    browser.post(link, {"complaint": "Names a person"})
    report = Dispute.objects.get()
    assert (report.kind, report.reported_text, text in browser.get(PAGE).text) == (kind, text, True)
    decide(agent, report, "hidden", "It does")
    assert (text in browser.get(PAGE).text, browser.get(link).status_code) == (False, 404)


def test_only_a_comment_that_the_profile_shows_can_be_reported_through_it(published, alex, browser, bazaar):
    store(bazaar, record(ratee="bo", comment="Another's"))
    ours, theirs = (f"{PAGE}report/comment/{each.pk}/" for each in Feedback.objects.order_by("pk"))
    assert [browser.get(link).status_code for link in (ours, theirs)] == [200, 404]
    alex.post(OWN, {"handle": "shop"})
    assert browser.get(ours).status_code == 404


def test_a_profile_without_public_ratings_has_no_table(alex, client):
    store(add_community("auctions", restricted=True), record(comment="Restricted"))
    alex.post(OWN, EVERYTHING)
    assert not re.search("Recent ratings|Restricted", client.get(PAGE).text)
    assert "No ratings to show" in client.get(PAGE + "badge.svg").text
