"""A profile in a few words, for the badge, the embed and the preview in a chat."""

from dataclasses import dataclass
from functools import cached_property

from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext

from aggregation.reputation.resolved import ResolvedQuery
from aggregation.reputation.result import Result
from aggregation.reputation.verdict import counts_of
from aggregation.templatetags.figures import level_name

_LEVEL_COLOURS = {"good": "#1c6b42", "caution": "#8a5f00", "poor": "#a82a22", "unproven": "#55636b"}
"""The colour of each verdict. Each has enough contrast with white, as text or as a background."""
_CAVEATS = {
    "communities_disagree": gettext_noop("Poor in one community"),
    "turned_worse": gettext_noop("Recent complaints"),
    "recent_complaints": gettext_noop("Recent complaints"),
    "worse_than_usual": gettext_noop("More complaints than usual"),
    "suspected_fakes": gettext_noop("Some praise may be fake"),
    "short_history": gettext_noop("Short history"),
    "inactive": gettext_noop("No recent praise"),
    "mostly_neutral": gettext_noop("Mostly neutral"),
    "ratings_left_out": gettext_noop("Some ratings could not be scored"),
}


@dataclass(frozen=True)
class Glance:
    """The short texts that sum up a public profile: its verdict, its counts of ratings and any caveats.

    `missing` is the number of communities in which an account has gone or been hidden since the profile was
    published.
    """

    resolved: ResolvedQuery
    result: Result
    missing: int

    @property
    def level(self) -> str:
        assert self.result.verdict
        return self.result.verdict.level

    @property
    def colour(self) -> str:
        return _LEVEL_COLOURS[self.level]

    @property
    def verdict(self) -> str:
        return str(level_name(self.level))

    @property
    def dated(self) -> str:
        """The verdict's date, as in "Verdict on 3 May 2026".

        Link previews show it, since chat apps keep them for months.
        """
        return _("Verdict on %(date)s") % {"date": date_format(self.result.as_of, "j M Y")}

    @cached_property
    def counts(self) -> str:
        good, total, only_latest = counts_of(self.resolved)
        if not total:
            return _("No ratings to show")
        if only_latest:
            message = _("%(good)s of the latest %(total)s ratings had no complaint")
        else:
            message = ngettext(
                "%(good)s of %(total)s rating had no complaint",
                "%(good)s of %(total)s ratings had no complaint",
                total,
            )
        return message % {"good": intcomma(good), "total": intcomma(total)}

    @property
    def footnote(self) -> str:
        """The small print under the counts: any caveats, or else how many communities were counted."""
        count = len(self.result.covers)
        sources = ngettext("%(count)d community", "%(count)d communities", count) % {"count": count}
        return " · ".join(self.caveats) or sources

    @property
    def caveats(self) -> list[str]:
        """Short warnings to show beside the counts of ratings.

        One gives the main reason why the verdict is not good, such as "Recent complaints". Another says that
        some ratings are left out.
        """
        flags = self.result.verdict.flags if self.result.verdict and self.level != "good" else []
        found = [_(_CAVEATS[flag]) for flag in flags if flag in _CAVEATS][:1]
        return [*found, _("Some ratings are left out")] if self.result.withheld or self.missing else found
