"""The planner needs no database, and a dry run reports the plan that the import then carries out."""

import copy
import random

import pytest
from django.core.management import CommandError

from communities.feedback.batch import RatingContent, RatingRow
from communities.feedback.duplicates import DuplicateFinder
from communities.imports import undo as undoing
from communities.imports import uploads
from communities.imports.matching import doubtful_rows
from communities.imports.plan import Candidates, Context, IncomingRating, IncomingRetraction
from communities.imports.planner import plan
from communities.lookup_tables.matching import OutcomeMatcher
from communities.lookup_tables.scales import parse_scale
from tests.communities.imports.stored import counts, noted, undo, values


def said(value, day, rater=7):
    return RatingContent(1, value, day * 86_400.0, rater, None, None, "", "", "", None)


def test_the_planner_gives_each_row_an_action_and_changes_nothing():
    """This test has no access to the database."""
    stored = {id_: RatingRow(id_, False, 1, pk, said("5", pk), pk) for pk, id_ in enumerate("abc", 1)}
    rows = [
        IncomingRating(2, 1, "a", True, said("5", 1)),
        IncomingRating(3, 2, "b", True, said("2", 2)),
        IncomingRetraction(4, 3, "c", False, None),
        IncomingRating(5, 4, "d", True, said("4", 9)),
    ]
    context = Context(
        import_id=2,
        total_rows=4,
        finder=DuplicateFinder("UTC", OutcomeMatcher(parse_scale("stars"))),
        same_file=set(),
        same_bytes={2},
        replaced=set(),
        fields_read={1: {"rater"}, 2: {"rater"}},
        read_otherwise={},
        may_swap_dates=False,
        nonce="n",
        matched=set(),
        newest_account=1,
    )
    before = copy.deepcopy(stored)
    candidates = Candidates(doubtful_rows(rows, stored, context), stored, {})
    actions = plan(rows, candidates, context)
    assert [
        (each.row.id, type(each).__name__, each.reason, each.rating.content.value) for each in actions
    ] == [
        ("a", "Keep", "same_id", "5"),
        ("b", "Update", "corrected_by_id", "2"),
        ("c", "Remove", "retracted", "5"),
        ("d", "Add", "new", "4"),
    ]
    assert (stored, plan(rows, candidates, context)) == (before, actions)


def test_a_dry_run_names_what_a_replaced_import_would_lose(bring):
    text = "seller,who,rating,date\nann,bo,5,2024-01-01\nann,cy,4,2024-01-02\nben,bo,1,2024-01-03\n"
    bring(text)
    report = bring(text, "--columns", "ratee=who", "--dry-run")
    assert (counts(report), values()) == ({"added": 3, "removed": 3}, {"ann": "54", "ben": "1"})
    assert noted(report, "would be removed: 3, about 'ann' (2), 'ben' (1).")


@pytest.mark.parametrize(("seed", "at_once"), [(0, 1), (1, 3), (2, 3), (3, 100)])
def test_a_dry_run_counts_what_the_import_then_does(bring, monkeypatch, seed, at_once):
    monkeypatch.setattr("communities.imports.importing.RECORDS_AT_ONCE", at_once)
    pick = random.Random(seed).choice
    for _ in range(3):
        text = "id,ratee,rater,rating,date,status,retracted\n" + "".join(
            f"{pick('abcde')},{pick('xy')},{pick('pq')},{pick('15')},0{pick('12')}/03/2024,"
            f"{pick(['ok'] * 7 + ['spam'])},{pick([''] * 7 + ['true'])}\n"
            for _ in range(8)
        )
        for options in (
            ("--date-order=dmy",),
            ("--date-order=mdy", pick(["--columns=rater=-", "--decimal=point"])),
        ):
            planned, done = bring(text, *options, "--dry-run"), bring(text, *options)
            assert (counts(planned), planned["reasons"]) == (counts(done), done["reasons"])


def test_an_undo_that_makes_no_progress_stops(bring, stars, monkeypatch, caplog):
    report = bring("ratee,rating,date\nann,5,2024-01-01\n")
    with monkeypatch.context() as patch:
        patch.setattr(undoing, "unlink", lambda undone, pks: {})
        with pytest.raises(CommandError, match="has stopped: 1 rating"):
            undo(report)
        uploads.import_queued(stars.pk)
    assert "has stopped" in caplog.text
    assert (undo(report)["removed"], values()) == (1, {})
