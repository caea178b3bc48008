import csv
import io
import json
import threading
from pathlib import Path

import pytest
from django.apps import apps
from django.db import connection

from aggregation.models import Pack, PendingScrub, Standing
from aggregation.passes import finish_pass
from aggregation.reputation.find import find_accounts
from aggregation.reputation.resolved import Viewer
from communities.consent import decisions
from communities.feedback.batch import RatingBatch
from communities.models import Account, Feedback, Hold
from communities.pull import pull_if_due, pull_now
from tests.portal import ALEX, PASSWORD, PLAIN, T0, add_community, page_of, record, run, score, sign_up, store

URL = "/api/v1/reputation"
MARK = "a-comment-to-erase"


def everything_stored():
    return str([list(model._default_manager.values()) for model in apps.get_models()])


def in_thread(work):
    def run_and_close():
        try:
            work()
        finally:
            connection.close()

    thread = threading.Thread(target=run_and_close)
    thread.start()
    return thread


@pytest.fixture
def shop(feed):
    feed.consent("member-77", email=ALEX)
    feed.consent("bo")
    feed.feedback += [record(ratee="member-77", comment=MARK) for _ in range(8)] + [record(ratee="bo")]
    return feed.community


def test_unknown_paused_and_withdrawn_look_the_same(alex, shop, api, browser):
    pull_now(shop)

    def answers(ratee):
        reply, page = api.post(URL, {"ratee": ratee}), browser.get(page_of(ratee))
        return reply.status_code, reply.text, page.status_code, page.templates[0].name

    unknown = answers("nobody@example.com")
    for action in "pause", "resume", "withdraw":
        alex.post(f"/me/communities/shop/{action}/")
        for ratee in ALEX, "shop:member-77":
            assert (answers(ratee) == unknown) == (action != "resume")


def test_pausing_one_community_leaves_the_others_and_says_which_count(alex, shop, bazaar):
    pull_now(shop)
    store(bazaar, record())
    alex.post("/me/communities/shop/pause/")
    assert ([each.slug for each in score().communities], score().covers) == (["bazaar"], ["bazaar"])
    assert score("shop:member-77") is None


def test_a_pause_outlives_the_account(alex, feed, shop):
    pull_now(shop)
    alex.post("/me/communities/shop/pause/")
    feed.consent("member-77", False)
    feed.consent("member-78", email=ALEX)
    pull_now(shop)
    assert score() is None
    alex.post("/me/communities/shop/resume/")
    assert score().status == "no_data"


def test_nothing_brings_withdrawn_feedback_back_but_the_ratee(alex, feed, shop, tmp_path):
    pull_now(shop)
    alex.post("/me/communities/shop/withdraw/")
    feed.consent("member-77", email="new@example.com")
    feed.consent("member-78", email=ALEX)
    feed.feedback.append(record(ratee="member-77", time="junk", comment=MARK))
    pull_now(shop, full=True)
    (tmp_path / "f.csv").write_text(f"ratee,value,time\nmember-77,positive,{T0}\n{ALEX},positive,{T0}\n")
    assert (
        run("import_feedback", "shop", tmp_path / "f.csv", "--consent-attested", "--json")["no_consent"] == 2
    )
    assert [account.member_id for account in Account.objects.all()] == ["bo"]
    assert not any(word in everything_stored() for word in (MARK, "member-77"))

    alex.post("/me/communities/shop/allow/")
    pull_if_due(shop.pk)
    assert score("shop:member-77").count == 8


@pytest.mark.django_db(transaction=True)
def test_a_withdrawal_between_two_pages_of_a_pull_leaves_nothing(alex, feed, shop):
    def withdraw_midway(request):
        if request.path == "/feedback" and request.query.get("cursor") == "3":
            in_thread(lambda: decisions.withdraw(alex.ratee, shop)).join()

    feed.before = withdraw_midway
    assert pull_now(shop).tally.no_consent == 5
    assert [row.account.member_id for row in Feedback.objects.all()] == ["bo"]


@pytest.mark.django_db(transaction=True)
def test_a_withdrawal_while_a_page_is_being_written_leaves_nothing(alex, shop, monkeypatch):
    write, threads = RatingBatch.write, []

    def withdraw_after_consent_was_checked(batch):
        if not threads:
            threads.append(in_thread(lambda: decisions.withdraw(alex.ratee, shop)))
            threads[0].join(0.5)  # Without the lock it would finish now, and this page would come after it.
        return write(batch)

    monkeypatch.setattr(RatingBatch, "write", withdraw_after_consent_was_checked)
    assert pull_now(shop).error is None
    threads[0].join()
    assert [row.account.member_id for row in Feedback.objects.all()] == ["bo"]


@pytest.mark.django_db(transaction=True)
def test_all_that_was_derived_goes_too_and_no_byte_stays_in_sqlite(alex, bazaar):
    mixed = [record(ratee=who, comment=MARK * (who == ALEX)) for _ in range(400) for who in (ALEX, "cy")]
    store(bazaar, *mixed, record(ratee="bo", rater=ALEX), record("negative", "bo"))
    assert score("bazaar:bo", params=PLAIN).score == pytest.approx(2 / 3)
    files = [Path(f"{connection.settings_dict['NAME']}{end}") for end in ("", "-wal")]
    on_disk = lambda: b"".join(file.read_bytes() for file in files if file.exists())  # noqa: E731
    assert (MARK.encode() in on_disk()) == (connection.vendor == "sqlite")

    alex.post("/me/communities/bazaar/withdraw/")
    assert score("bazaar:bo", params=PLAIN).score == 0.5
    assert Pack.objects.count() == Standing.objects.count() == 2
    assert MARK.encode() not in on_disk()
    assert not PendingScrub.objects.exists()


def test_a_withdrawn_ratee_drops_out_of_the_rating_graph_at_once(alex, bazaar):
    store(bazaar, record(ratee="me"), record(rater="me"), record(ratee="bo", rater=ALEX))
    viewer = Viewer(find_accounts(["bazaar:me"])["bazaar:me"][0].ratee_id)
    assert score("bazaar:bo", viewer, model="histos").communities[0].details["depth"] == 2
    decisions.withdraw(alex.ratee, bazaar)
    assert score("bazaar:bo", viewer, model="histos").communities[0].details["fallback"] == "sporas"


def test_deleting_the_account_leaves_only_hashes_that_still_hold(alex, shop, browser):
    pull_now(shop)
    finish_pass(shop.pk)
    browser.get(page_of())
    alex.post("/me/public/", {"handle": "alex-shop"})
    alex.post("/me/certificates/", {"subject": ALEX, "preset": "balanced", "days": 1})
    alex.post("/me/statements/", {"text": "alex is honest"})
    assert "not your password" in alex.post("/me/delete/", {"password": "wrong"}).text
    assert score().count == 8

    alex.post("/me/delete/", {"password": PASSWORD})
    pull_now(shop, full=True)
    assert not any(word in everything_stored() for word in ("alex", MARK, "member-77"))
    assert set(Hold.objects.values_list("kind", "ratee")) == {("withdrawn", None)}

    returned = sign_up("back", ALEX)
    assert "Allow sharing again" in returned.get("/me/").text
    returned.post("/me/communities/shop/allow/")
    pull_now(shop)
    assert score().count == 8


def test_the_export_has_everything_of_theirs_and_nothing_of_others(alex, bazaar, browser):
    formula = '=HYPERLINK("x")'
    store(
        bazaar,
        record("-1", rater="secret-rater", comment=formula),
        record(ratee="bo", rater=ALEX, comment=MARK),
    )
    store(add_community("forum"), record(comment=" @cmd"), record(time="junk"))
    browser.get(page_of())
    alex.post("/me/statements/", {"text": "I answer mail"})

    text = alex.get("/me/export.json").getvalue().decode()
    data = json.loads(text)
    assert [(each["community"], each["value"]) for each in data["feedback"]] == [
        ("bazaar", "-1"),
        ("forum", "positive"),
    ]
    assert (data["looked_up_by"][0]["by"], data["statements"][0]["text"]) == ("agent", "I answer mail")
    assert (len(data["consent_record"]), len(data["records_set_aside"])) == (3, 1)
    assert data["ratings_given"] == {"bazaar": 1, "forum": 0}
    assert [(each["slug"], each["comment"]) for each in data["ratings_written"]] == [("bazaar", MARK)]
    assert not any(word in text for word in ("secret-rater", '"bo"', alex.user.password))

    rows = list(csv.DictReader(io.StringIO(alex.get("/me/export.csv").getvalue().decode("utf-8-sig"))))
    assert [(row["value"], row["comment"]) for row in rows] == [("-1", f"'{formula}"), ("positive", "'@cmd")]
