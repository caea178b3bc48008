"""What the tests of imports read back."""

from communities.models import Feedback
from tests.portal import run


def values():
    """Each member's ratings as one text, oldest first, such as {"ann": "541"}."""
    found = {}
    for member, value in Feedback.objects.order_by("time", "value").values_list(
        "account__member_id", "value"
    ):
        found[member] = found.get(member, "") + value
    return found


def counts(report):
    return {name: report[name] for name in ("added", "changed", "unchanged", "removed") if report[name]}


def undo(report, slug="stars"):
    return run("imports", "undo", slug, report["import"], "--json")


def noted(report, words):
    return any(words in note for note in report["notes"])
