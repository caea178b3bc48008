import random
from datetime import timedelta

import pytest
from django.core.management import CommandError
from django.utils import timezone

from communities import signals, tasks
from communities.consent import decisions, erasure
from communities.feedback.ingest import ingest
from communities.imports import undo as undoing
from communities.imports import uploads
from communities.models import Account, Address, EarlierVersion, Feedback, Import, Ratee, SetAside
from communities.pull import pull_now
from tests.communities.imports.stored import counts, undo, values
from tests.portal import ALEX, add_community, run, score, sign_up

HEADER = "id,ratee,rating,date,comment,retracted\n"


def rows(ratee=ALEX, **ratings):
    """A file in which each id has a value, or is retracted by None."""
    return HEADER + "".join(
        f"{id_},{ratee},{value},2024-01-{ord(id_) - 96:02},Said {value},\n" if value else f"{id_},,,,,true\n"
        for id_, value in ratings.items()
    )


def test_imports_are_listed_with_their_options_and_counts(bring):
    assert bring(rows(a=5), "--dry-run")["import"] is None
    first = bring(rows(a=5, b=4), "--ratee", ALEX, "--skip", "rating=1", "--skip", "ratee=bo", name="one.csv")
    bring(rows(a=3, c=2), name="two.csv")
    one, two = run("imports", "list", "stars", "--json")
    assert (one["id"], one["file"], one["added"], one["changed"], one["undone"]) == (
        first["import"],
        "one.csv",
        2,
        0,
        False,
    )
    assert one["options"] == f"--ratee {ALEX} --skip rating=1 --skip 'ratee=…'"
    assert (two["added"], two["changed"], first["columns"]["value"]) == (1, 1, "rating")
    assert "two.csv: 1 added, 1 changed (done)" in run("imports", "list", "stars")


def test_added_ratings_go_and_replaced_ones_return_with_their_replies(bring):
    bring(rows(a=5, b=5))
    before = score().score
    Feedback.objects.update(reply="Thanks")
    second = bring(rows(a=1, b=None, c=1) + "d,ben,2,2024-01-01,,\ne,ben,2,soon,,\n")
    Feedback.objects.filter(external_id="a").update(reply="Unfair")
    assert undo(second) == {
        "import": second["import"],
        "removed": 2,
        "restored": 2,
        "kept": 0,
        "accounts_erased": 1,
        "imports_restored": 0,
    }
    assert set(Feedback.objects.values_list("comment", "reply")) == {
        ("Said 5", "Unfair"),
        ("Said 5", "Thanks"),
    }
    assert (score().score, Ratee.objects.count(), SetAside.objects.count()) == (before, 1, 0)
    assert not EarlierVersion.objects.exists()


@pytest.mark.parametrize("seed", range(6))
def test_any_undo_leaves_what_the_other_imports_alone_would_have(bring, seed):
    dice, in_force = random.Random(seed), []
    for step in range(14):
        if in_force and (step > 9 or dice.random() < 0.25):
            undo(in_force.pop(dice.randrange(len(in_force)))[0])
        else:
            ratings = {id_: dice.choice([1, 2, 2, None]) for id_ in dice.sample("abcdefgh", 6)}
            in_force.append((bring(rows(**ratings) + "\n" * step), ratings))
        expected = {id_: value for _, ratings in in_force for id_, value in ratings.items()}
        assert dict(Feedback.objects.values_list("external_id", "value")) == {
            id_: str(value) for id_, value in expected.items() if value
        }


def test_undoing_a_repeat_removes_nothing_and_undoing_the_first_removes_all(bring):
    first, second, _third = (bring(rows(a=5)) for _ in range(3))
    assert (undo(second)["removed"], undo(first)["removed"], Account.objects.count()) == (0, 1, 0)
    assert counts(bring(rows(a=5))) == {"added": 1}


def test_what_the_feed_has_changed_or_retracted_since_stays_so(bring, stars):
    bring(rows(a=5, b=5, c=5))
    second = bring(rows(a=1, b=1, c=None))
    edit = {"id": "a", "ratee": ALEX, "value": 3, "time": "2024-01-01T00:00:00Z"}
    ingest(stars, [edit, {"id": "b", "retracted": True}, {"id": "c", "retracted": True}])
    undo(second)
    assert values() == {ALEX: "3"}


@pytest.mark.parametrize("by_worker", [False, True])
def test_an_undo_that_was_killed_is_finished(bring, stars, monkeypatch, by_worker):
    bring(rows(a=5, b=5))
    second = bring(rows(a=1, b=None, c=1, d=1))
    real, allowed = undoing.unlink, iter(range(2))

    def dying(*arguments):
        tally = real(*arguments)
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        return tally

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(undoing, "RATINGS_AT_ONCE", 1)
        patch.setattr(undoing, "unlink", dying)
        undo(second)
    assert (values(), uploads.due()) == ({ALEX: "51"}, {stars.pk})
    tasks.import_uploads(stars.pk) if by_worker else undo(second)
    assert (values(), Import.objects.last().undone, uploads.due()) == ({ALEX: "55"}, True, set())


def test_a_last_rating_takes_its_account_along_and_undo_brings_both_back(bring):
    bring(rows(a=5))
    retraction = bring(rows(a=None))
    assert not any(model.objects.exists() for model in (Account, Address, Ratee))
    assert ALEX not in str([*EarlierVersion.objects.values(), *Import.objects.values()])
    undo(retraction)
    assert score().count == 1


def test_an_account_that_the_feed_attests_stays(bring):
    report = bring(rows(a=5))
    Account.objects.update(basis="partner")
    assert (undo(report)["accounts_erased"], Account.objects.count()) == (0, 1)


@pytest.mark.parametrize("change", [1, None])
def test_what_is_kept_for_undo_is_erased_with_its_ratee(bring, change):
    alex = sign_up("alex", ALEX)
    bring(rows(a=5), "--ratee", ALEX)
    second = bring(rows(a=change))
    assert EarlierVersion.objects.get().comment == "Said 5"
    decisions.leave(alex.ratee)
    assert not EarlierVersion.objects.exists()
    assert ALEX not in run("imports", "list", "stars")
    undo(second)
    assert values() == {}


def test_an_undo_brings_back_nothing_that_an_admin_has_erased(bring, stars):
    bring("id,ratee,rater,rating,date,comment\na,ann,bo,5,2024-01-01,Secret\nb,ben,cy,5,2024-01-01,Secret\n")
    retraction = bring(rows(a=None, b=None))
    erasure.erase_rater(stars, "bo")
    erasure.erase_member(stars, "ben")
    assert "Secret" not in str(list(EarlierVersion.objects.values()))
    undo(retraction)
    assert list(Feedback.objects.values_list("external_id", "rater_key", "comment")) == [("a", None, "")]


def test_a_feeds_retraction_of_a_last_rating_closes_an_account_from_a_file(bring, feed):
    bring(rows(a=1), slug="shop")
    feed.feedback.append({"id": "a", "retracted": True})
    assert (pull_now(feed.community).tally.removed, Account.objects.count()) == (1, 0)


def test_undo_expires_after_thirty_days(bring):
    bring(rows(a=5))
    second = bring(rows(a=1))
    for days, kept in (29, 1), (31, 0):
        Import.objects.update(at=timezone.now() - timedelta(days=days))
        tasks.dispatch_uploads()
        assert EarlierVersion.objects.count() == kept
    with pytest.raises(CommandError, match="30 days"):
        undo(second)
    assert values() == {ALEX: "1"}


def test_only_the_communitys_own_imports_are_undone_and_only_once(bring):
    report = bring(rows(a=5))
    add_community("other")
    for slug, number in ("other", report["import"]), ("stars", "x"), ("stars", "9" * 30):
        with pytest.raises(CommandError, match="has no import"):
            run("imports", "undo", slug, number)
    assert "1 removed" in run("imports", "undo", "stars", report["import"])
    with pytest.raises(CommandError, match="already undone"):
        undo(report)


def test_an_import_and_an_undo_are_audited(bring):
    actions = []

    def listen(action, community, **_):
        actions.append((action, community))

    signals.audited.connect(listen)
    report = bring(rows(a=5))
    undo(report)
    assert {(f"{verb} import {report['import']}", "stars") for verb in ("Ran", "Undid")} <= set(actions)
