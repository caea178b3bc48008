import pytest
from django.utils import timezone

from aggregation.models import Dispute, Statement
from aggregation.passes import finish_pass
from aggregation.proof import vouching
from communities import signals
from communities.consent import decisions
from communities.models import Feedback
from communities.pull import pull_now
from tests.portal import (
    ALEX,
    PLAIN,
    accept_accounts,
    add_community,
    page_of,
    record,
    run,
    score,
    sign_up,
    store,
)

INSULT, RETORT, WHY = "A <b>crook</b>", "Liar!", {"complaint": "We never <i>traded</i>."}
BAD = record("negative", id="bad", comment=INSULT, dimensions={"delivery": 1})


@pytest.fixture
def shop(feed, alex):
    feed.consent(ALEX)
    feed.feedback += [record(dimensions={"delivery": 5}), BAD]
    pull_now(feed.community)
    accept_accounts()
    Feedback.objects.filter(external_id="bad").update(reply=RETORT)
    return feed.community


@pytest.fixture
def manager(shop):
    client = sign_up("manager")
    shop.managers.add(client.user)
    return client


@pytest.fixture
def mail():
    sent = []

    def receive(kind, user_ids, **rest):
        sent.append((kind, user_ids))

    signals.notify.connect(receive)
    yield sent
    signals.notify.disconnect(receive)


def bad():
    return Feedback.objects.get(external_id="bad").pk


def dispute(client):
    return client.post(f"/me/ratings/{bad()}/dispute/", WHY, follow=True)


def report(client, kind, pk=None, ratee=ALEX):
    return client.post(page_of(ratee, "report_text", kind, pk or bad()), WHY, follow=True)


def decide(client, decision, reason="I checked the order."):
    return client.post(f"/disputes/{Dispute.objects.first().pk}/", {"decision": decision, "reason": reason})


def feedback(client):
    return client.get(page_of(ALEX, "feedback", "shop")).text


def test_a_disputed_rating_counts_and_is_marked_until_it_is_left_out(alex, manager, browser, mail):
    assert "We never &lt;i&gt;traded" in dispute(alex).text
    assert (score(params=PLAIN).score, "Disputed" in feedback(browser)) == (0.5, True)
    assert "A &lt;b&gt;crook" in manager.get(f"/disputes/{Dispute.objects.get().pk}/").text

    decide(manager, "left_out")
    for query in {}, {"dimension": "delivery"}:
        [local] = score(params=PLAIN, **query).communities
        assert (local.score, local.excluded) == (1, {"disputed": 1})
    assert "left out after a dispute" in feedback(browser)
    assert "crook" not in feedback(browser)
    assert "I checked the order." in alex.get("/me/disputes/").text
    assert mail == [("report", {manager.user.pk}), ("dispute", {alex.user.pk})]

    decide(manager, "kept")
    assert (score(params=PLAIN).score, "crook" in feedback(browser)) == (0.5, True)
    assert "Disputed" not in feedback(browser)


def test_it_stays_out_whatever_the_next_pulls_bring(feed, shop, alex, manager):
    dispute(alex)
    decide(manager, "left_out")
    for item in BAD | {"comment": "Edited"}, {"id": "bad", "retracted": True}, BAD:
        feed.feedback.append(item)
        pull_now(shop)
        assert score(params=PLAIN).score == 1
    pull_now(shop, full=True)
    finish_pass(shop.pk, afresh=True)
    assert score().communities[0].excluded == {"disputed": 1}


def test_the_same_id_in_another_community_still_counts(bazaar, alex, manager):
    dispute(alex)
    decide(manager, "left_out")
    store(bazaar, BAD)
    assert {each.slug: each.count for each in score().communities} == {"bazaar": 1, "shop": 1}


@pytest.mark.parametrize(
    ("kind", "hidden", "shown"), [("comment", "crook", RETORT), ("reply", RETORT, "crook")]
)
def test_a_hidden_text_is_gone_from_the_page_and_the_rating_counts(
    alex, manager, browser, kind, hidden, shown
):
    report(browser, kind)
    assert hidden in feedback(browser)
    assert "Disputed" not in feedback(browser)
    assert "Waiting" not in alex.get("/me/disputes/").text
    decide(manager, "hidden")
    assert (hidden in feedback(browser), shown in feedback(browser), score().count) == (False, True, 2)
    told = alex.get("/me/disputes/").text
    assert ("I checked the order." in told, "traded" in told) == (True, False)


def test_only_an_admin_hides_a_statement(alex, manager, browser, admin_client):
    vouching.state(alex.ratee, "Rivals are thieves")
    report(browser, "statement", Statement.objects.get().pk)
    decide(manager, "hidden")
    decide(admin_client, "left_out")
    assert "thieves" in browser.get(page_of()).text
    decide(admin_client, "hidden")
    assert "thieves" not in browser.get(page_of()).text


def test_a_hidden_handle_goes_dark_and_cannot_be_published_until_it_is_kept(
    shop, alex, browser, admin_client
):
    alex.post("/me/public/", {"handle": "rude"})
    browser.post("/p/rude/report/", WHY)
    decide(admin_client, "hidden")
    assert "This name is taken" in alex.post("/me/public/", {"handle": "rude"}).text
    assert browser.get("/p/rude/").status_code == 404
    decide(admin_client, "kept")
    alex.post("/me/public/", {"handle": "rude"})
    assert "Shop" in browser.get("/p/rude/").text


def test_one_decision_answers_all_who_reported_and_nobody_objects_twice(manager, browser, agent, mail):
    other = sign_up("other")
    report(browser, "comment")
    report(other, "comment")
    decide(manager, "kept")
    assert "objected to this before" in report(browser, "comment").text
    assert list(Dispute.objects.values_list("decision", flat=True)) == ["kept", "kept"]
    assert mail[-1] == ("dispute", {agent.pk, other.user.pk})


def test_nobody_objects_to_what_they_cannot_read(bazaar, shop, alex, browser):
    store(bazaar, record(ratee="bo@example.com"))
    dispute(browser)
    report(browser, "comment", ratee="bo@example.com")
    store(bazaar, record())
    decisions.pause(alex.ratee, shop)
    report(browser, "comment")
    assert not Dispute.objects.exists()


def test_a_decision_needs_a_reason_and_a_manager_who_is_not_the_ratee(shop, alex, manager):
    outsider = sign_up("outsider")
    add_community("other").managers.add(outsider.user)
    shop.managers.add(alex.user)
    dispute(alex)
    for client in alex, outsider:
        assert "traded" not in client.get("/disputes/").text
        decide(client, "left_out")
    assert "is required" in decide(manager, "left_out", reason=" ").text
    assert Dispute.objects.get().decision == ""


def test_a_deleted_user_loses_their_words_and_a_withdrawal_erases_the_dispute(
    shop, alex, manager, browser, agent
):
    report(browser, "comment")
    decide(manager, "hidden")
    report(browser, "reply")
    agent.delete()
    assert list(Dispute.objects.values_list("decision", "complaint")) == [("hidden", "")]
    decisions.withdraw(alex.ratee, shop)
    assert not Dispute.objects.exists()


def test_an_open_dispute_ends_when_its_ratee_disowns_the_account(feed, alex):
    feed.consent("7", email=ALEX)
    feed.feedback.append(BAD | {"ratee": "7"})
    pull_now(feed.community)
    assert "Waiting for a decision" in dispute(alex).text
    decisions.disown(alex.ratee, feed.community, alex.ratee.accounts.get().pk)
    assert (Feedback.objects.count(), Dispute.objects.count()) == (1, 0)


def test_a_rating_from_a_file_stays_out_when_the_feed_takes_it_over(feed, alex, admin_client, tmp_path):
    (path := tmp_path / "old.csv").write_text(f"ratee,rater,value,time\n{ALEX},bo,negative,{BAD['time']}\n")
    run("import_feedback", "shop", path, "--consent-attested")
    alex.post(f"/me/ratings/{Feedback.objects.get().pk}/dispute/", WHY)
    decide(admin_client, "left_out")
    feed.consent(ALEX)
    feed.feedback.append(BAD | {"rater": "bo"})
    pull_now(feed.community)
    assert (Feedback.objects.get().external_id, score().communities[0].excluded) == ("bad", {"disputed": 1})


@pytest.mark.parametrize("kind", ["comment", "reply", "statement"])
def test_a_hidden_text_cannot_be_reported_back_into_the_queue(shop, alex, browser, admin_client, kind):
    vouching.state(alex.ratee, "Rivals are thieves")
    pk = Statement.objects.get().pk if kind == "statement" else None
    report(browser, kind, pk)
    decide(admin_client, "hidden")
    report(alex, kind, pk)
    assert list(Dispute.objects.values_list("decision", flat=True)) == ["hidden"]


def test_the_report_form_does_not_show_a_rating_whose_removal_is_held(shop, browser):
    form = page_of(ALEX, "report_text", "comment", bad())
    assert "negative" in browser.get(form).text
    Feedback.objects.filter(pk=bad()).update(held_at=timezone.now())
    assert "negative" not in browser.get(form).text


def test_a_manager_is_not_told_of_a_report_about_themselves(shop, alex, manager, browser, mail):
    shop.managers.add(alex.user)
    report(browser, "reply")
    assert mail == [("report", {manager.user.pk})]


def test_whoever_decides_is_shown_another_decision_that_keeps_the_rating_out(alex, manager, browser):
    report(browser, "comment")
    decide(manager, "left_out")
    dispute(alex)
    newer, older = (manager.get(f"/disputes/{each.pk}/").text for each in Dispute.objects.all())
    assert ("decided as “Leave the rating out”" in newer, "decided as" in older) == (True, False)
