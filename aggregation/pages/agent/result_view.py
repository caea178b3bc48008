"""The figures on the result page. Each is computed only when a template asks for it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

from django.db.models import Count, Exists, OuterRef

from aggregation.models import Dispute, Statement, Vouch
from aggregation.pages.agent.chart import chart_html
from aggregation.reputation.evaluate import evaluate, local_scores
from aggregation.reputation.resolve import default_params, with_defaults
from aggregation.reputation.resolved import CommunityPart, ResolvedQuery
from aggregation.reputation.result import CommunityResult, Result
from aggregation.scoring import MODELS, LocalScore, global_score
from aggregation.scoring.model import Model
from aggregation.scoring.models.personal import yenta
from communities.models import Feedback
from communities.models.people import shared

MAX_DIMENSIONS = 12
HEAVIEST = 5
_SAME_AS_FLAGS = {
    "recent_drop": {"turned_worse", "recent_complaints"},
    "new_account_burst": {"suspected_fakes"},
    "communities_disagree": {"communities_disagree"},
    "small_deals": {"larger_deal"},
    "ratings_left_out": {"ratings_left_out"},
}
"""Maps the code of a score's warning to the verdict flags that report the same problem.

The page uses this to mention each problem only once.
"""

Warnings = list[tuple[str, str]]
"""Pairs of a community's name ("" for the whole result) and a warning's message."""


def split_warnings(result: Result) -> tuple[Warnings, Warnings]:
    """Split a result's warnings into those that add to its verdict's reasons, and those that repeat them."""
    names = {each.slug: each.name for each in result.communities}
    flags = result.verdict.flags if result.verdict else []
    new: Warnings = []
    repeated: Warnings = []
    for warning in result.warnings:
        group = new if _SAME_AS_FLAGS.get(warning.code, set()).isdisjoint(flags) else repeated
        group.append((names.get(warning.community or "", ""), warning.message))
    return new, repeated


class Bar(NamedTuple):
    name: str
    probability: float
    value: float
    polarity: int


@dataclass(frozen=True)
class CommunityCard:
    """The result page's section about one community."""

    resolved: ResolvedQuery
    part: CommunityPart
    result: CommunityResult

    @cached_property
    def bars(self) -> list[Bar]:
        """The bars of the chart that shows how likely each outcome (such as four stars) is.

        On a scale of more than five outcomes, those with a probability of 0 get no bar.
        """
        outcomes = self.part.ratings.outcomes
        bars = [Bar(o.name, self.result.probabilities.get(o.name, 0), o.value, o.polarity) for o in outcomes]
        return [bar for bar in bars if bar.probability or len(bars) <= 5] if self.result.probabilities else []

    @cached_property
    def chart(self) -> str:
        return chart_html(self.resolved, self.part, self.result)


@dataclass(frozen=True)
class ResultView:
    """Everything that the result page shows about one resolved query."""

    resolved: ResolvedQuery

    @cached_property
    def scores(self) -> Mapping[str, LocalScore]:
        return local_scores(self.resolved)

    @cached_property
    def result(self) -> Result:
        return evaluate(self.resolved, self.scores)

    @property
    def model(self) -> Model:
        return MODELS[self.resolved.query.model]

    @cached_property
    def locals(self) -> list[CommunityCard]:
        pairs = zip(self.resolved.parts, self.result.communities, strict=True)
        cards = [CommunityCard(self.resolved, part, result) for part, result in pairs if part.accounts]
        return sorted(cards, key=lambda card: -card.result.share)

    @property
    def covered(self) -> list[CommunityResult]:
        return [card.result for card in self.locals if card.result.status == "scored"]

    @property
    def stale(self) -> list[CommunityResult]:
        return [card.result for card in self.locals if card.result.stale and card.result.weight]

    @property
    def is_personal(self) -> bool:
        return self.model.personal or self.resolved.query.filters.get("neighbours") is not None

    @property
    def needs_own_account(self) -> bool:
        """Whether the score depends on who is asking, but viewer and ratee have no community in common."""
        viewer = self.resolved.viewer
        return self.is_personal and not any(
            viewer.keys_in(card.part.rules.community.pk) for card in self.locals
        )

    @cached_property
    def without_each(self) -> list[dict[str, Any]]:
        """The global score if each community in turn were left out."""
        weights = {part.slug: part.weight for part in self.resolved.parts}
        pooled = partial(global_score, self.scores, combine=self.resolved.query.combine)
        others = [(each, pooled(weights | {each.slug: 0})) for each in self.covered]
        return [
            {"name": each.name, "score": rest.score, "change": rest.score - (self.result.score or 0)}
            for each, rest in others
            if rest
        ]

    @cached_property
    def warnings(self) -> tuple[Warnings, Warnings]:
        return split_warnings(self.result)

    @property
    def heaviest(self) -> list[tuple[float, str, Feedback]]:
        """The few ratings that count most in the global score, each with its share and its community's name.

        Communities in which all ratings weigh the same are skipped.
        """
        if self.is_personal:  # The weights would reveal which raters are close to the viewer.
            return []
        found = []
        for card in self.locals:
            local = self.scores[card.result.slug]
            weights, rows = local.weights, local.rows
            if weights is not None and rows is not None and len(weights) and weights.min() < weights.max():
                for place in weights.argpartition(-min(HEAVIEST, len(weights)))[-HEAVIEST:]:
                    share = card.result.share * float(weights[place] / weights.sum())
                    found.append((share, card.result.name, int(card.part.mapped.ids[rows[place]])))
        top = sorted(found, reverse=True)[:HEAVIEST]
        stored = Feedback.objects.select_related("community").in_bulk([pk for _, _, pk in top])
        return [(share, name, stored[pk]) for share, name, pk in top if pk in stored and share]

    @property
    def advice(self) -> list[tuple[str, str]]:
        """Sentences that the scoring model adds to its scores, each with its community's name.

        A sentence is the model's advice, or a note on how it reached the score.
        """
        said = ((each.name, each.details.get(key)) for each in self.covered for key in ("advice", "note"))
        return [(name, sentence) for name, sentence in said if sentence]

    @property
    def statements(self) -> list[dict[str, Any]]:
        """The ratee's statements about themselves, each with the number of members who vouch for it.

        A statement's `depth` is the length of the shortest chain of good ratings that leads from the viewer
        to one of those members.
        """
        resolved = self.resolved
        mine = Vouch.objects.filter(statement=OuterRef("pk"), voucher__user=resolved.viewer.user_id)
        sharing = shared("vouches__voucher__accounts__")
        rows = list(
            Statement.objects.filter(ratee=resolved.ratee_id)
            .exclude(disputes__decision=Dispute.Decision.HIDDEN)
            .annotate(vouchers=Count("vouches", filter=sharing, distinct=True), vouched=Exists(mine))
            .order_by("pk")
            .values()
        )
        if any(row["vouchers"] for row in rows):
            near = self._scores_under(yenta.MODEL)
            found = [each for local in near.values() for each in local.details.get("statements", ())]
            for row in rows:
                depths = [each["depth"] for each in found if each["statement"] == row["id"]]
                row["depth"] = min((depth for depth in depths if depth is not None), default=None)
        return rows

    @cached_property
    def dimensions(self) -> list[tuple[str, Result]]:
        names = self.resolved.dimensions[:MAX_DIMENSIONS]
        scores_only = replace(self.resolved, query=replace(self.resolved.query, verdict=False))
        return list(zip(names, map(evaluate, scores_only.by_dimension(names)), strict=True))

    def _scores_under(self, model: Model) -> Mapping[str, LocalScore]:
        """Return the ratee's score in each community under `model`.

        The user's parameters apply if this is the query's own model. Any other model uses its defaults.
        """
        if model is self.model:
            return self.scores
        return local_scores(self.resolved.under(model.name, with_defaults(model.name, {}, default_params())))
