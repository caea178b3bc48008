"""The same ratings from the same file, from another file or from a feed count once."""

from datetime import UTC, datetime

import pytest
from django.core.management import CommandError

from communities.feedback.ingest import ingest
from communities.feedback.records import Record
from communities.imports.row_ids import RowIds
from communities.models import Account, Feedback
from communities.pull import pull_now
from tests.communities.imports.stored import counts, noted, undo, values
from tests.portal import run, store

DOUBTFUL = "seller,who,rating,date\nann,bo,5,01/02/2024\nann,cy,4,03/04/2024\n"


def at(*moment):
    return datetime(*moment, tzinfo=UTC).timestamp()


def test_a_corrected_date_order_replaces_the_import_and_keeps_replies(bring):
    first = bring(DOUBTFUL, "--date-order", "mdy")
    Feedback.objects.filter(value="5").update(reply="Thanks")
    assert bring(DOUBTFUL, "--date-order", "dmy", "--dry-run")["replaces"] == [first["import"]]
    report = bring(DOUBTFUL, "--date-order", "dmy", name="renamed.csv")
    assert (report["kind"], report["replaces"], counts(report)) == (
        "replaces",
        [first["import"]],
        {"changed": 2},
    )
    assert set(Feedback.objects.values_list("time", "reply")) == {
        (at(2024, 2, 1), "Thanks"),
        (at(2024, 4, 3), ""),
    }
    assert [each["undone"] for each in run("imports", "list", "stars", "--json")] == [True, False]
    with pytest.raises(CommandError, match="replaced by"):
        undo(first)
    assert undo(report)["imports_restored"] == 1
    assert set(Feedback.objects.values_list("time", "reply")) == {
        (at(2024, 1, 2), "Thanks"),
        (at(2024, 3, 4), ""),
    }
    undo(first)
    assert values() == {}


def test_each_undo_goes_back_one_reading(bring):
    readings = [
        ("dmy", "rater=who"),
        ("dmy", "rater=who,comment=-,id=-,amount=paid"),
        ("mdy", "ratee=who,rater=seller"),
        ("dmy", "rater=who"),
    ]
    text = "seller,who,rating,date,paid\nann,bo,5,01/02/2024,\nann,cy,4,03/04/2024,7\n"
    states, reports = [], []
    for order, columns in readings:
        states.append(set(Feedback.objects.values_list("account__member_id", "time", "amount")))
        reports.append(bring(text, "--date-order", order, "--columns", columns))
        assert Feedback.objects.count() == 2
    while reports:
        undo(reports.pop())
        assert set(Feedback.objects.values_list("account__member_id", "time", "amount")) == states.pop()
    assert not Account.objects.exists()


def test_a_column_can_be_added_dropped_or_swapped(bring):
    for columns, raters in ("rater=-", 0), ("rater=who", 2), ("rater=-", 0):
        bring(DOUBTFUL, "--date-order", "dmy", "--columns", columns)
        assert (values(), Feedback.objects.exclude(rater_key=None).count()) == ({"ann": "54"}, raters)
    report = bring(DOUBTFUL, "--date-order", "dmy", "--columns", "ratee=who,rater=seller")
    assert (counts(report), values()) == ({"added": 2, "removed": 2}, {"bo": "5", "cy": "4"})
    assert not Account.objects.filter(member_id="ann").exists()


def test_options_that_spoil_every_row_replace_nothing(bring):
    text = "seller,rating,date\nann,5,25/02/2024\n"
    bring(text)
    with pytest.raises(CommandError, match="No row"):
        bring(text, "--date-order", "mdy")
    assert values() == {"ann": "5"}


def test_another_filter_or_ratee_is_a_new_import(bring):
    text = "item,rating,date\nmug,5,2024-01-01\nbowl,5,2024-01-01\n"
    reports = [
        bring(text, "--ratee", "ann", "--only", "item=mug"),
        bring(text, "--ratee", "ann", "--only", "item=bowl"),
        bring(text, "--ratee", "ben"),
        bring(text, "--ratee", "ben"),
    ]
    assert [each["kind"] for each in reports] == ["new", "new", "new", "repeats"]
    assert (reports[0]["left_out"], values()) == ({"filtered": 1}, {"ann": "55", "ben": "55"})


def test_another_list_is_a_new_import(bring):
    text = '{"old": [{"rating": 5, "date": "2024-01-01"}], "new": [{"rating": 1, "date": "2024-02-01"}]}'
    kinds = [bring(text, "--ratee", "ann", "--list", path)["kind"] for path in ("old", "new")]
    assert (kinds, values()) == (["new", "new"], {"ann": "51"})


def test_a_later_export_with_more_columns_fills_in_the_same_ratings(bring):
    bring("seller,rating,date\nann,5,2024-01-01\nann,5,2024-01-01\n")
    rows = "".join(f"r{n},ann,{rater},5,2024-01-01\n" for n, rater in enumerate(["bo", "cy", "di"]))
    report = bring("id,seller,rater,rating,date\n" + rows)
    assert (counts(report), noted(report, "another file")) == ({"added": 1, "changed": 2}, True)
    assert set(Feedback.objects.values_list("external_id", flat=True)) == {"r0", "r1", "r2"}


def test_equal_ratings_by_others_or_with_other_ids_are_not_merged(bring):
    for row in ",bo,", ",cy,", ",,", ",,Lovely", "x1,di,", "x2,di,":
        bring(f"seller,rating,date,id,rater,comment\nann,5,2024-01-01,{row}\n")
    assert values() == {"ann": "555555"}


def test_a_row_later_marked_as_spam_goes(bring):
    text = "id,seller,rating,date,status\na,ann,5,2024-01-01,approved\nb,ann,1,2024-01-02,%s\n"
    bring(text % "approved")
    assert (bring(text % "spam")["removed"], values()) == (1, {"ann": "5"})


def test_what_the_first_release_stored_is_mended_not_doubled(bring, stars):
    """It took `vote` for the rating, a placeholder for a rater, and the spam for a rating."""
    rows = [("2", at(2024, 1, 1), "[deleted]"), ("3", at(2024, 1, 2), "bo"), ("1", at(2024, 1, 3), "cy")]
    records = [Record(None, "ann", *row) for row in rows]
    RowIds(stars).fill_in(records)
    store(stars, {"id": "other", "ratee": "ann", "value": 1, "time": at(2025, 1, 1)})
    ingest(stars, records, pulled=False)
    text = "seller,reviewer,vote,overall,date,status\n"
    text += "ann,[deleted],2,5,2024-01-01,ok\nann,bo,3,4,2024-01-02,ok\nann,cy,1,1,2024-01-03,spam\n"
    report = bring(text)
    assert (counts(report), values()) == ({"changed": 2, "removed": 1}, {"ann": "541"})
    undo(report)
    assert values() == {"ann": "2311"}


def test_the_first_releases_wrong_date_order_and_future_dates_are_mended(bring, stars):
    rows = [("5", at(2024, 1, 2), "bo"), ("4", at(2024, 3, 4), "cy"), ("1", at(2424, 5, 5), "di")]
    records = [Record(None, "ann", *row) for row in rows]
    RowIds(stars).fill_in(records)
    store(stars, {"id": "other", "ratee": "ann", "value": 3, "time": at(2025, 1, 2)})
    ingest(stars, records, pulled=False)
    text = DOUBTFUL.replace("who", "buyer") + "ann,di,1,05/05/2424\n"
    assert (counts(bring(text, "--date-order", "dmy")), values()) == (
        {"changed": 2, "removed": 1},
        {"ann": "543"},
    )
    by_chance = "seller,rating,date\nann,3,01/02/2025\nann,2,01/03/2025\n"
    assert counts(bring(by_chance, "--date-order", "dmy")) == {"added": 2}


FEED = [
    {"id": "1", "ratee": "ann", "rater": "bo", "value": 1, "time": "2024-01-01T10:20:30Z"},
    {"id": "2", "ratee": "ann", "rater": "cy", "value": 1, "time": "2024-01-01T11:20:30Z"},
    {"id": "3", "ratee": "ann", "rater": "di", "value": -1, "time": "2024-01-02T12:20:30Z"},
]
EXPORTS = {
    "no ids": "ratee,rater,value,time\n"
    + "".join("{ratee},{rater},{value},{time}\n".format(**each) for each in FEED),
    "same ids": "id,ratee,value,time\n"
    + "".join("{id},{ratee},{value},{time}\n".format(**each) for each in FEED),
    "names": "ratee,rater,value,time\n"
    + "".join("{ratee},Mx {rater},{value},{time}\n".format(**each) for each in FEED),
    "days, words and its own numbers": "id,ratee,value,time\n1,ann,Negative feedback rating,2024-01-02\n"
    "2,ann,Positive,2024-01-01\n3,ann,Positive,2024-01-01\n",
}


@pytest.mark.parametrize("export", EXPORTS)
@pytest.mark.parametrize("file_first", [True, False])
def test_a_history_from_a_file_and_a_feed_counts_once(bring, feed, export, file_first):
    feed.consent("ann")
    feed.feedback += FEED
    reports = [bring(EXPORTS[export], slug="shop")] if file_first else []
    Feedback.objects.update(reply="Thanks")
    pull_now(feed.community)
    assert Feedback.objects.filter(reply="Thanks").count() == 3 * file_first
    reports.append(bring(EXPORTS[export], slug="shop"))
    assert counts(reports[-1]) == {"unchanged": 3}
    for report in reports:
        undo(report, "shop")
    assert values() == {"ann": "11-1"}


def test_a_feeds_id_does_not_overwrite_another_rating_from_a_file(bring, feed):
    text = "id,ratee,value,time\n1,ben,0,2023-01-01\n2,ann,0,2023-01-01\n4,ben,0,2023-01-02\n"
    bring(text, slug="shop")
    feed.consent("ann")
    feed.feedback += [*FEED, FEED[0] | {"id": "4", "ratee": "does-not-consent"}]
    feed.feedback += [{"id": "4", "retracted": True}]
    pull_now(feed.community)
    assert counts(bring(text, slug="shop")) == {"unchanged": 3}
    assert values() == {"ann": "011-1", "ben": "00"}


def test_a_feeds_retraction_spares_a_row_that_only_has_its_number(bring, stars):
    bring("id,ratee,value,time\n1,ann,5,2023-01-01\n8812,ann,1,2023-01-02\n")
    ingest(stars, [{"id": id_, "retracted": True} for id_ in ("1", "8812")])
    assert (values(), stars.set_aside.get().reference) == ({"ann": "5"}, "1")
