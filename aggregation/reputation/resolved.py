"""`ResolvedQuery`: a query with its defaults filled in and its ratee's ratings loaded, ready for scoring."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, partial
from typing import Any, Self

from aggregation.columns.account_row import AccountRow
from aggregation.columns.community import graph_of
from aggregation.columns.latest import ForecastFit, forecast_fit_of
from aggregation.columns.mapped import MappedRatings
from aggregation.columns.ratee import DetailedRatings, RateeRatings, load
from aggregation.columns.rules import CommunityRules
from aggregation.models import Vouch
from aggregation.reputation.find import accounts_of
from aggregation.reputation.query import CommunityChoice, Query
from aggregation.scoring import Context, Ratings, model, needs_graph
from aggregation.scoring.models import forecast
from communities.models import Ratee
from communities.models.people import shared


@dataclass
class Viewer:
    """The person who makes a look-up, given by their ratee id or their user id.

    Personal models need this, since they score a ratee from the viewer's own ratings of others.
    """

    ratee_id: int | None = None
    user_id: int | None = None

    @cached_property
    def accounts(self) -> list[AccountRow]:
        if self.user_id:
            self.ratee_id = Ratee.objects.filter(user=self.user_id).values_list("pk", flat=True).first()
        return accounts_of(self.ratee_id) if self.ratee_id else []

    def keys_in(self, community_id: int) -> tuple[int, ...]:
        return tuple(account.key for account in self.accounts if account.community_id == community_id)


@dataclass(frozen=True)
class CommunityPart:
    """One community's data in a look-up: its settings, its weight, and the ratee's accounts and ratings."""

    rules: CommunityRules
    accounts: Sequence[AccountRow]
    mapped: MappedRatings
    weight: float
    ratings: Ratings
    """The ratee's ratings, valued by the query's own numbers for outcomes where it overrides the table."""

    @classmethod
    def of(cls, selection: RateeRatings, mapped: MappedRatings, query: Query) -> Self:
        choice = query.communities[selection.rules.community.slug]
        ratings = mapped.ratings.revalued(choice.values)
        return cls(selection.rules, selection.accounts, mapped, choice.weight or 0.0, ratings)

    @property
    def slug(self) -> str:
        return self.rules.community.slug

    @property
    def keys(self) -> tuple[int, ...]:
        return tuple([account.key for account in self.accounts])

    @cached_property
    def forecast_fit(self) -> ForecastFit:
        return forecast_fit_of(self.rules.community.pk, self.rules.revision, self.accounts[0].pass_revision)

    @property
    def synced_at(self) -> datetime | None:
        """When the ratee's ratings were last fetched from this community. Of several accounts, the oldest."""
        return min(filter(None, (account.synced_at for account in self.accounts)), default=None)

    @property
    def set_aside(self) -> int:
        """The number of incoming ratings of this ratee that were rejected, and so are not stored."""
        return sum(account.set_aside for account in self.accounts)

    @property
    def stale(self) -> bool:
        community = self.rules.community
        return bool(community.adapter) and any(
            account.is_stale(community.pull_minutes) for account in self.accounts
        )


@dataclass(frozen=True)
class ResolvedQuery:
    query: Query
    as_of: datetime
    ratee_id: int
    parts: Sequence[CommunityPart]
    viewer: Viewer
    withheld: Sequence[str] = ()
    """The slugs of the communities that are left out because their ratings may not be shown publicly.

    Their entries in `parts` have no accounts.
    """

    @property
    def weighted_parts(self) -> list[CommunityPart]:
        """The communities that count: the ratee shares an account there, and the weight is above 0."""
        return [part for part in self.parts if part.weight and part.accounts]

    def plain_context(self, part: CommunityPart) -> Context:
        """Build the basic `Context` for scoring one community: the date, the ratee and the fitted forecast.

        The graph of who rated whom is not loaded. The forecast is left out if the query is about a detailed
        rating.
        """
        fitted = None if self.query.dimension else part.forecast_fit.fitted
        return Context(as_of=self.as_of.timestamp(), ratee=part.keys, fitted=fitted)

    def context(self, part: CommunityPart, *, over_time: bool = False) -> Context:
        """Build the full `Context` for scoring one community, with any further data that the model needs.

        An example is the graph of who rated whom. Set `over_time` if earlier dates will be scored too, as for
        a chart.
        """
        context, query = self.plain_context(part), self.query
        if not needs_graph(query.model, query.filters):
            return context
        community_id, pass_revision = part.rules.community.pk, part.accounts[0].pass_revision
        graph = partial(graph_of, part.rules, query.dimension, pass_revision)
        context = replace(
            context, detailed=DetailedRatings(part.rules, part.accounts, part.mapped.dimensions)
        )
        if context.fitted and query.model == forecast.MODEL.name:
            latest = part.forecast_fit.latest(0 if over_time else context.as_of)
            context = replace(context, latest=graph().community if latest is None else latest)
        if viewer := self.viewer.keys_in(community_id):
            return replace(
                context, viewer=viewer, graph=graph(), vouches=_vouches_for(self.ratee_id, community_id)
            )
        return context

    def under(self, model: str, params: Mapping[str, Any] | None = None, **changes: Any) -> "ResolvedQuery":
        """Return a copy of this query that uses another model."""
        return replace(self, query=replace(self.query, model=model, params=params or {}, **changes))

    @property
    def dimensions(self) -> list[str]:
        """The names of the detailed ratings that this ratee has received, such as "delivery"."""
        return sorted({name for part in self.parts for name in part.mapped.dimensions})

    def by_dimension(self, names: Sequence[str | None]) -> Iterator["ResolvedQuery"]:
        """Yield a copy of this query for each of the named detailed ratings, such as "delivery"."""
        for name in names:
            choices = self.query.communities
            if bool(name) != bool(self.query.dimension):  # The agent's numbers were for the other table.
                choices = {slug: CommunityChoice(choice.weight) for slug, choice in choices.items()}
            query = replace(self.query, dimension=name, communities=choices)
            selections = [RateeRatings(part.rules, part.accounts, name) for part in self.parts]
            parts = [
                CommunityPart.of(selection, mapped, query)
                for selection, mapped in zip(selections, load(selections), strict=True)
            ]
            yield replace(self, query=query, parts=parts)

    @property
    def scoring(self) -> dict[str, Any]:
        """The keyword arguments that the scoring library takes."""
        query = self.query
        return {"model": query.model, "params": query.params, "role": query.role, "filters": query.filters}


def _vouches_for(ratee_id: int, community_id: int) -> list[model.Vouch]:
    """Load the vouches for a ratee's statements by those who share an account in this community."""
    rows = Vouch.objects.filter(
        shared("voucher__accounts__"), statement__ratee=ratee_id, voucher__accounts__community=community_id
    ).values_list("statement_id", "voucher__accounts__key", "at")
    return [model.Vouch(statement, key, at.timestamp()) for statement, key, at in rows]
