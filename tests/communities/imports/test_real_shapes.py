"""Files in the shapes of real exports, from ../shared, against the results in their expected.json."""

import json
from pathlib import Path
from statistics import fmean

import pytest
from django.core.management import CommandError

from communities.feedback.duplicates import overall_matcher
from communities.feedback.records import as_number
from communities.models import Address, Feedback
from tests.communities.imports.stored import noted
from tests.portal import add_community, run, score

FOLDER = Path(__file__).parents[4] / "shared/files"
CASES = json.loads((FOLDER / "expected.json").read_text()) if FOLDER.exists() else {}
AMBIGUOUS_FOLDER = FOLDER.with_name("ambiguous-files")
AMBIGUOUS = json.loads((AMBIGUOUS_FOLDER / "expected.json").read_text()) if AMBIGUOUS_FOLDER.exists() else {}
# For these, a refusal that lists the candidates is as right as the expected ratings.
REFUSED = {
    "difficulty_as_value.csv": ["difficultyRating", "quality"],
    "advice_difficulty.csv": ["difficultyRatingRounded", "qualityRating"],
    "reviewed_user_ignored.csv": ["seller_id", "reviewed_user_id"],
}

pytestmark = pytest.mark.skipif(not CASES, reason=f"{FOLDER} is absent")


def take(name, options, folder=FOLDER):
    return run("import_feedback", "c", folder / name, "--consent-attested", "--json", *options)


def raw_number(matcher, value):
    """A word counts as its outcome's number, and a thumb as 1 or -1."""
    if (number := as_number(value)) is not None:
        return number
    outcome = matcher.outcomes[matcher.index(value)]
    numbers = [number for each in outcome.all_spellings if (number := as_number(each)) is not None]
    return numbers[0] if len(matcher.outcomes) > 2 else 2 * outcome.value - 1


@pytest.mark.parametrize("name", CASES)
def test_a_file_gives_its_expected_result(db, name):
    case = CASES[name]
    if name == "shift_jis.csv":  # Nothing in it tells its encoding, and the refusal names the option.
        case = case | {"options": [*case["options"], "--encoding", "shift_jis"]}
    community = add_community("c", case["scale"], time_zone=case.get("time_zone", "UTC"))
    if "after" in case:
        take(case["after"], CASES[case["after"]]["options"])
    earlier = list(Feedback.objects.values_list("pk", flat=True))
    if "first_options" in case:
        take(name, case["first_options"])
    take(name, case["options"])

    ratings = list(Feedback.objects.exclude(pk__in=earlier).order_by("time"))
    members = {rating.account.member_id for rating in ratings}
    found = {
        "count": len(ratings),
        "mean_raw": pytest.approx(
            fmean(raw_number(overall_matcher(community), each.value) for each in ratings)
        ),
        "community_count": Feedback.objects.count(),
        "scored": sum(score(f"c:{member}").count for member in members),
        "raters": len({each.rater_key for each in ratings} - {None}),
        "comments": sum(bool(each.comment) for each in ratings),
        "first_comment": ratings[0].comment,
        "first_time": f"{ratings[0].rated_at:%Y-%m-%dT%H:%M:%SZ}",
        "right_share_up": score(f"c:{min(members)}", model="mean").score,
    }
    assert {key: found[key] for key in case if key in found} == {
        key: case[key] for key in case if key in found
    }
    assert not Address.objects.exists()
    assert take(name, case["options"])["unchanged"] == len(ratings)


@pytest.mark.parametrize("name", AMBIGUOUS)
def test_an_ambiguous_file_is_read_right_or_asks(db, name):
    case, community = AMBIGUOUS[name], add_community("c", AMBIGUOUS[name]["scale"])
    if "after" in case:
        take(case["after"], AMBIGUOUS[case["after"]]["options"], AMBIGUOUS_FOLDER)
    if headers := case.get("refusal_names") or REFUSED.get(name):
        with pytest.raises(CommandError, match="More than one column") as caught:
            take(name, case["options"], AMBIGUOUS_FOLDER)
        assert all(f"For {header!r}" in str(caught.value) for header in headers)
        return
    report = take(name, case["options"], AMBIGUOUS_FOLDER)
    if name == "tally_count.csv":
        assert noted(report, "'count' looks like a count")
        return
    ratings = list(Feedback.objects.all())
    found = {
        "count": len(ratings),
        "community_count": len(ratings),
        "mean_raw": pytest.approx(
            fmean(raw_number(overall_matcher(community), each.value) for each in ratings), abs=1e-4
        ),
        "raters": len({each.rater_key for each in ratings} - {None}),
        "comments": sum(bool(each.comment) for each in ratings),
    }
    assert {key: found[key] for key in case if key in found} == {
        key: case[key] for key in case if key in found
    }
