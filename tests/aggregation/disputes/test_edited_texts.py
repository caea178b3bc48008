"""Reports of a text that its author goes on editing."""

import pytest

from aggregation.models import Dispute
from communities.consent import decisions
from communities.consent.erasure import erase_rater
from communities.models import Feedback
from communities.pull import pull_now
from tests.portal import ALEX, form_values, page_of, record, sign_up

RUDE, MILD = "You <b>thief</b>", "Sorry to hear it"
BAD = record("negative", "m7", id="bad", rater="bo", comment="A crook")


@pytest.fixture
def manager(feed, alex):
    feed.consent("m7", email=ALEX, name="Alex's Attic")
    feed.feedback.append(BAD)
    pull_now(feed.community)
    reply(alex, RUDE)
    client = sign_up("manager")
    feed.community.managers.add(client.user)
    return client


def reply(client, text):
    rating = Feedback.objects.get()
    client.post(f"/me/accounts/{rating.account_id}/", {"rating": rating.pk, "reply": text})


def report(client, kind="reply"):
    url = page_of(ALEX, "report_text", kind, Feedback.objects.get().pk)
    return "It is sent" in client.post(url, {"complaint": "Rude"}, follow=True).text


def decision_page(manager):
    return manager.get(f"/disputes/{Dispute.objects.first().pk}/")


def keep(manager, page):
    manager.post(page.request["PATH_INFO"], form_values(page) | {"decision": "kept", "reason": "It is fine."})
    assert Dispute.objects.first().decision == "kept"


def test_the_moderator_sees_the_member_and_the_text_that_was_reported(alex, manager, browser):
    report(browser)
    assert "has changed" not in decision_page(manager).text
    reply(alex, MILD)
    page = decision_page(manager).text
    for words in "It then read:</strong> You &lt;b&gt;thief", MILD, "<strong>m7</strong> (Alex&#x27;s Attic)":
        assert words in page


@pytest.mark.parametrize("before_it_is_saved", [False, True])
def test_a_text_that_is_put_back_after_a_softer_one_was_kept_can_be_reported_again(
    alex, manager, browser, before_it_is_saved
):
    report(browser)
    reply(alex, MILD)
    page = decision_page(manager)
    if before_it_is_saved:
        reply(alex, RUDE)
        keep(manager, page)
    else:
        keep(manager, page)
        assert not report(browser)
        reply(alex, RUDE)
    assert [report(browser), report(browser)] == [True, False]
    assert list(Dispute.objects.values_list("decision", flat=True)) == ["", "kept"]


def test_a_comment_or_rating_that_the_community_edits_can_be_objected_to_again(feed, alex, manager, browser):
    def objections():
        url = f"/me/ratings/{Feedback.objects.get().pk}/dispute/"
        sent = "It is sent" in alex.post(url, {"complaint": "No"}, follow=True).text
        return report(browser, "comment"), sent

    assert [objections(), objections()] == [(True, True), (False, False)]
    for change, expected in ({"value": "neutral"}, (False, True)), ({"comment": "Worse"}, (True, True)):
        feed.feedback.append(feed.feedback[-1] | change)
        pull_now(feed.community)
        assert objections() == expected


def test_the_copy_of_a_text_goes_when_its_author_is_erased_or_loses_the_account(feed, alex, manager, browser):
    def copies():
        return set(Dispute.objects.values_list("reported_text", flat=True))

    report(browser)
    report(browser, "comment")
    erase_rater(feed.community, "someone else")
    assert copies() == {RUDE, "A crook"}
    erase_rater(feed.community, "bo")
    assert copies() == {RUDE, ""}
    decisions.disown(alex.ratee, feed.community, alex.ratee.accounts.get().pk)
    assert copies() == {""}


def test_the_menu_counts_the_disputes_that_wait_for_this_user(feed, alex, manager, browser):
    def menu(client):
        return client.get("/terms/").text.split('href="/disputes/">')[1].split("</a>")[0]

    feed.community.managers.add(alex.user)
    report(browser, "comment")
    report(browser)
    assert (menu(manager).endswith(">2</span>"), menu(alex)) == (True, "Disputes")
    keep(manager, decision_page(manager))
    assert menu(manager).endswith(">1</span>")
