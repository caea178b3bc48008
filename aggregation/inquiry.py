"""A query joined to the stored data that it is about, with every default filled in."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, partial
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from aggregation.columns import holdings
from aggregation.columns.community import graph_of
from aggregation.columns.holdings import DetailedRatings, Holding
from aggregation.columns.latest import Learnt, learnt_of
from aggregation.columns.mapped import Mapped
from aggregation.columns.rules import Rules, rules_of
from aggregation.directory import AccountRow, accounts_of, find_accounts
from aggregation.models import ModelDefaults
from aggregation.query import CommunityChoice, InvalidQuery, Query, within
from aggregation.scoring import MODELS, Context, Ratings, needs_graph
from aggregation.scoring.models import forecast
from aggregation.scoring.params import parse
from aggregation.vouching import vouches_for
from communities.models import CommunityState, Ratee
from communities.models.state import is_stale
from communities.records import is_storable


@dataclass
class Viewer:
    """Whose eyes a personal model sees through: a ratee, or whichever ratee a user is."""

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
class Source:
    """One community's part in an inquiry."""

    rules: Rules
    accounts: Sequence[AccountRow]
    mapped: Mapped
    weight: float
    ratings: Ratings
    """With the querying agent's own numbers for the outcomes."""

    @property
    def slug(self) -> str:
        return self.rules.community.slug

    @property
    def learnt(self) -> Learnt:
        return learnt_of(self.rules.community.pk, self.rules.revision, self.accounts[0].pass_revision)

    @property
    def synced_at(self) -> datetime | None:
        return self.accounts[0].synced_at if self.accounts else None

    @property
    def stale(self) -> bool:
        community = self.rules.community
        return bool(community.adapter) and any(
            account.failing or is_stale(community.pull_minutes, account.failures, account.synced_at)
            for account in self.accounts
        )


@dataclass(frozen=True)
class Inquiry:
    query: Query
    as_of: datetime
    ratee_id: int
    sources: Sequence[Source]
    viewer: Viewer

    def plain_context(self, source: Source) -> Context:
        """What costs nothing to give. The fits are to overall ratings, and say nothing of detailed ones."""
        fitted = None if self.query.dimension else source.learnt.fitted
        return Context(
            as_of=self.as_of.timestamp(), ratee=tuple([a.key for a in source.accounts]), fitted=fitted
        )

    def context(self, source: Source, *, over_time: bool = False) -> Context:
        """`over_time` is for a history, which asks about earlier moments too."""
        context, query = self.plain_context(source), self.query
        if not needs_graph(query.model, query.filters):
            return context
        community_id, pass_revision = source.rules.community.pk, source.accounts[0].pass_revision
        graph = partial(graph_of, source.rules, query.dimension, pass_revision)
        context = replace(
            context, detailed=DetailedRatings(source.rules, source.accounts, source.mapped.dimensions)
        )
        if context.fitted and query.model == forecast.MODEL.name:
            latest = source.learnt.latest(0 if over_time else context.as_of)
            context = replace(context, latest=graph().community if latest is None else latest)
        if viewer := self.viewer.keys_in(community_id):
            return replace(
                context, viewer=viewer, graph=graph(), vouches=vouches_for(self.ratee_id, community_id)
            )
        return context

    def under(self, model: str, params: Mapping[str, Any] | None = None, **changes: Any) -> "Inquiry":
        """The same ratee and weights under another model."""
        return replace(self, query=replace(self.query, model=model, params=params or {}, **changes))

    @property
    def dimensions(self) -> list[str]:
        """The detailed ratings that this ratee has."""
        return sorted({name for source in self.sources for name in source.mapped.dimensions})

    def by_dimension(self, names: Sequence[str | None]) -> Iterator["Inquiry"]:
        """The same inquiry about each of these detailed ratings."""
        for name in names:
            choices = self.query.communities
            if bool(name) != bool(self.query.dimension):  # The agent's numbers were for the other table.
                choices = {slug: CommunityChoice(choice.weight) for slug, choice in choices.items()}
            query = replace(self.query, dimension=name, communities=choices)
            held = [Holding(source.rules, source.accounts, name) for source in self.sources]
            sources = [
                _source(holding, mapped, query)
                for holding, mapped in zip(held, holdings.load(held), strict=True)
            ]
            yield replace(self, query=query, sources=sources)

    @property
    def scoring(self) -> dict[str, Any]:
        """The keyword arguments that the scoring library takes."""
        query = self.query
        return {"model": query.model, "params": query.params, "role": query.role, "filters": query.filters}


def resolve(queries: Sequence[Query], viewer: Viewer, *, prefix: str = "") -> list[Inquiry | None]:
    """None for each ratee who is not found. `prefix` formats a query's place for the field of an error."""
    return _resolve(queries, find_accounts(query.ratee for query in queries), viewer, prefix)


def resolve_for(ratee_id: int, query: Query) -> Inquiry | None:
    """For a ratee who is known already. `query.ratee` is only what the result calls them."""
    return _resolve([query], {query.ratee: accounts_of(ratee_id)}, Viewer(), "")[0]


def _resolve(
    queries: Sequence[Query], found: Mapping[str, list[AccountRow]], viewer: Viewer, prefix: str
) -> list[Inquiry | None]:
    now = timezone.now()
    defaults = default_params()
    directory = _rules_by_slug(queries, found)
    filled, held = [], []
    for place, query in enumerate(queries):
        by_community = defaultdict[str, list[AccountRow]](list)
        for account in found.get(query.ratee, ()):
            by_community[rules_of(account.community_id, account.settings_revision).community.slug].append(
                account
            )
        slugs = sorted({*by_community, *query.communities})
        with within(prefix.format(place)):
            params = with_defaults(query.model, query.params, defaults)
            choices = {slug: _filled_choice(query, slug, directory) for slug in slugs}
        filled.append(replace(query, as_of=query.as_of or now, params=params, communities=choices))
        held.append(
            [Holding(directory[s], by_community[s], query.dimension) for s in slugs] if by_community else []
        )

    loaded = iter(holdings.load([holding for each in held for holding in each]))
    inquiries: list[Inquiry | None] = []
    for query, each in zip(filled, held, strict=True):
        sources = [_source(holding, next(loaded), query) for holding in each]
        inquiries.append(
            Inquiry(query, query.as_of or now, found[query.ratee][0].ratee_id, sources, viewer)
            if sources
            else None
        )
    return inquiries


def default_params() -> dict[str, dict[str, Any]]:
    """What admins have set, by model."""
    return dict(ModelDefaults.objects.values_list("model", "params"))


def with_defaults(model: str, params: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    with within("params."):
        return vars(parse(MODELS[model].params, {**defaults.get(model, {}), **params}))


def _rules_by_slug(queries: Sequence[Query], found: Mapping[str, list[AccountRow]]) -> dict[str, Rules]:
    revisions = {(a.community_id, a.settings_revision) for accounts in found.values() for a in accounts}
    directory = {rules.community.slug: rules for rules in (rules_of(*each) for each in revisions)}
    if (
        others := {slug for query in queries for slug in query.communities if is_storable(slug)}
        - directory.keys()
    ):
        states = CommunityState.objects.filter(community__slug__in=others)
        for slug, *revision in states.values_list("community__slug", "pk", "settings_revision"):
            directory[slug] = rules_of(*revision)
    return directory


def _filled_choice(query: Query, slug: str, directory: Mapping[str, Rules]) -> CommunityChoice:
    if slug not in directory:
        raise InvalidQuery(f"communities.{slug}", _("is not a community of this portal"))
    rules, choice = directory[slug], query.communities.get(slug) or CommunityChoice()
    table = rules.table(query.dimension)
    values = {outcome.name: outcome.value for outcome in table.scored}
    for name, value in choice.values.items():
        if (index := table.index(name)) is None:
            problem = _("is not one of %(values)s") % {"values": ", ".join(values)}
            raise InvalidQuery(f"communities.{slug}.values.{name}", problem)
        values[table.scored[index].name] = value
    return CommunityChoice(rules.community.default_weight if choice.weight is None else choice.weight, values)


def _source(holding: Holding, mapped: Mapped, query: Query) -> Source:
    choice = query.communities[holding.rules.community.slug]
    return Source(
        holding.rules, holding.accounts, mapped, choice.weight or 0.0, mapped.ratings.revalued(choice.values)
    )
