"""Resolving queries: loading the ratings that each is about, and filling in its default settings.

The number of SQL queries does not depend on how many queries are resolved.
"""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from aggregation.columns.account_row import AccountRow
from aggregation.columns.cache import VersionedCache
from aggregation.columns.ratee import RateeRatings, load
from aggregation.columns.rules import CommunityRules, rules_of
from aggregation.reputation.query import CommunityChoice, InvalidQuery, Query, within
from aggregation.reputation.resolved import CommunityPart, ResolvedQuery, Viewer
from aggregation.scoring import MODELS
from aggregation.scoring.params import parse
from communities.db.prepared import execute
from communities.feedback.records import is_storable
from communities.models import CommunityState

_defaults = VersionedCache[dict[str, dict[str, Any]]](100)


def resolve(
    queries: Sequence[Query], found: Mapping[str, list[AccountRow]], viewer: Viewer, prefix: str, public: bool
) -> list[ResolvedQuery | None]:
    """Load the ratings for each query and fill in its defaults.

    `found` maps a ratee's identifier to their accounts. A query whose ratee has none there gives None.
    """
    now = timezone.now()
    first = next((accounts[0] for accounts in found.values() if accounts), None)
    defaults = _cached_defaults(first.defaults_edited) if first else default_params()
    rules_by_slug = _rules_by_slug(queries, found)
    filled, selections, withheld_from = [], [], []
    for place, query in enumerate(queries):
        by_community = defaultdict[str, list[AccountRow]](list)
        for account in found.get(query.ratee, ()):
            by_community[rules_of(account.community_id, account.settings_revision).community.slug].append(
                account
            )
        slugs = sorted({*by_community, *query.communities})
        with within(prefix.format(place)):
            params = with_defaults(query.model, query.params, defaults)
            choices = {slug: _filled_choice(query, slug, rules_by_slug) for slug in slugs}
        withheld = [s for s in by_community if public and rules_by_slug[s].community.restricted]
        for slug in withheld:
            by_community[slug], choices[slug] = [], CommunityChoice(0.0, choices[slug].values)
        withheld_from.append(sorted(withheld))
        filled.append(replace(query, as_of=query.as_of or now, params=params, communities=choices))
        selections.append(
            [RateeRatings(rules_by_slug[s], by_community[s], query.dimension) for s in slugs]
            if by_community
            else []
        )

    loaded = iter(load([selection for each in selections for selection in each]))
    resolved_queries: list[ResolvedQuery | None] = []
    for query, each, withheld in zip(filled, selections, withheld_from, strict=True):
        parts = [CommunityPart.of(selection, next(loaded), query) for selection in each]
        resolved_queries.append(
            ResolvedQuery(query, query.as_of or now, found[query.ratee][0].ratee_id, parts, viewer, withheld)
            if parts
            else None
        )
    return resolved_queries


def default_params() -> dict[str, dict[str, Any]]:
    """Return the default parameters that admins have set, by the name of the model."""
    return {
        model: json.loads(params)
        for model, params in execute("SELECT model, params FROM aggregation_modeldefaults")
    }


def _cached_defaults(edited: datetime | None) -> dict[str, dict[str, Any]]:
    """Return the scoring models' default parameters from a cache, which is refilled when `edited` changes.

    `edited` is the time at which the defaults were last saved or deleted.
    """
    cached = _defaults.get("all", edited)
    return _defaults.put("all", edited, default_params()) if cached is None else cached


def with_defaults(model: str, params: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    with within("params."):
        return vars(parse(MODELS[model].params, {**defaults.get(model, {}), **params}))


def _rules_by_slug(
    queries: Sequence[Query], found: Mapping[str, list[AccountRow]]
) -> dict[str, CommunityRules]:
    revisions = {(a.community_id, a.settings_revision) for accounts in found.values() for a in accounts}
    rules_by_slug = {rules.community.slug: rules for rules in (rules_of(*each) for each in revisions)}
    if (
        others := {slug for query in queries for slug in query.communities if is_storable(slug)}
        - rules_by_slug.keys()
    ):
        states = CommunityState.objects.filter(community__slug__in=others)
        for slug, *revision in states.values_list("community__slug", "pk", "settings_revision"):
            rules_by_slug[slug] = rules_of(*revision)
    return rules_by_slug


def _filled_choice(query: Query, slug: str, rules_by_slug: Mapping[str, CommunityRules]) -> CommunityChoice:
    if slug not in rules_by_slug:
        raise InvalidQuery(f"communities.{slug}", _("is not a community of this portal"))
    rules, choice = rules_by_slug[slug], query.communities.get(slug) or CommunityChoice()
    table = rules.table(query.dimension)
    values = {outcome.name: outcome.value for outcome in table.scored}
    for name, value in choice.values.items():
        if (outcome := table.named(name)) is None:
            problem = _("is not one of %(values)s") % {"values": ", ".join(values)}
            raise InvalidQuery(f"communities.{slug}.values.{name}", problem)
        values[outcome.name] = value
    return CommunityChoice(rules.community.default_weight if choice.weight is None else choice.weight, values)
