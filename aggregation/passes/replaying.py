"""The second step of a pass: computing each rater's standing (credibility), and fitting the forecast.

The ratings are replayed in order of time. A rater's standing depends only on what they had received before.
So after a change at some moment it is enough to replay the ratings from then on, with the histories of those
who gave them.

Invited members have not agreed to share, so the replay leaves their ratings out. If there are any, a second
replay of all ratings computes the standing for those members' accounts, and a forecast that only the
community's managers see.
"""

import logging
from collections.abc import Collection, Iterator

import numpy as np

from aggregation.columns.community import community_ratings, packed_ratings, with_stored_standing
from aggregation.columns.latest import LATEST_KEPT, LATEST_NEEDED, decode_latest, encode_latest
from aggregation.columns.mapped import join_ratings
from aggregation.columns.rules import CommunityRules, rules_of
from aggregation.columns.standing import StandingRow, standing_row
from aggregation.models import CommunityPass, Pack, Standing
from aggregation.passes.packing import ACCOUNTS_AT_ONCE
from aggregation.scoring import default_anchors, fit, refit_due, with_standing
from aggregation.scoring.models.forecast.fits import VERSION, fit_as_of
from aggregation.scoring.ratings import Floats, Ints
from aggregation.scoring.standing import PASSES
from aggregation.scoring.standing.anchored import ANCHORS
from communities.db import bulk
from communities.db.batches import batched
from communities.jobs.leases import ActiveLease
from communities.models import Account, CommunityState
from communities.models.people import Basis, invited_accounts

RECIPE = f"{' '.join(PASSES)} forecast-{VERSION} norms"
"""The version of what a pass computes. A release that changes it has every community recomputed."""

logger = logging.getLogger(__name__)


def replay(lease: ActiveLease, last: CommunityPass, state: CommunityState) -> None:
    """Update the raters' stored standing (credibility) and the forecast's coefficients for one community.

    `last` is the record of the previous pass, and is updated. `state` is the community's state when this pass
    began.
    """
    rules = rules_of(lease.community_id, state.settings_revision)
    if _must_start_over(last, state, rules):
        _replay_all(lease, last, rules)
        _replay_with_invited(lease, last, rules)
    elif last.redo_from != last.NOTHING:
        _replay_recent(lease, last, rules)
    last.revision, last.settings_revision = state.revision, state.settings_revision
    upgraded = last.recipe not in ("", RECIPE)
    last.recipe, last.redo_from = RECIPE, last.NOTHING
    with lease.writing() as now:
        if upgraded and now.revision == state.revision:  # Processes cache the fits by the pass's revision.
            last.revision = now.advance()
        last.save()


def _must_start_over(last: CommunityPass, state: CommunityState, rules: CommunityRules) -> bool:
    """Whether the pass must recompute the whole history, rather than only its recent part.

    That is so if, for example, the settings have changed, the forecast is due to be fitted again, or a
    changed rating is among those that the forecast or the anchors (the members trusted from the start) were
    derived from.
    """
    if (last.recipe, last.settings_revision) != (RECIPE, state.settings_revision) or not last.latest:
        return True
    if invited_accounts(rules.community).filter(revision__gt=last.revision).exists():
        return True
    if rules.community.restricted:  # It has no fit.
        kept = decode_latest(last.latest).time
        return len(kept) < LATEST_KEPT or last.redo_from <= kept[-LATEST_NEEDED]
    newest_fit = fit_as_of(last.fitted, np.inf)
    return newest_fit is None or last.redo_from <= newest_fit["time"] or refit_due(last.fitted, last.ratings)


def _replay_all(lease: ActiveLease, last: CommunityPass, rules: CommunityRules) -> None:
    logger.info("The pass of %s starts over", rules.community.slug)
    mapped = community_ratings(rules)
    last.anchors = rules.community.anchor_keys or list(default_anchors(mapped.ratings))
    ratings = with_standing(mapped.ratings, anchors=last.anchors)
    last.fitted = None if rules.community.restricted else fit(ratings)
    last.ratings, last.latest = len(ratings), encode_latest(ratings[-LATEST_KEPT:])
    ids, ratee, standing = mapped.ids, ratings.ratee, dict(ratings.standing)
    del mapped, ratings  # Storing takes memory of its own.
    _store_standing(lease, ids, ratee, standing, np.unique(ratee).tolist())


def _replay_with_invited(lease: ActiveLease, last: CommunityPass, rules: CommunityRules) -> None:
    last.fitted_with_invited, last.latest_with_invited = None, b""
    if invited := list(invited_accounts(rules.community).values_list("key", flat=True)):
        mapped = community_ratings(rules, with_invited=True)
        ratings = with_standing(mapped.ratings, anchors=rules.community.anchor_keys)
        last.fitted_with_invited = None if rules.community.restricted else fit(ratings)
        last.latest_with_invited = encode_latest(ratings[-LATEST_KEPT:])
        ids, ratee, standing = mapped.ids, ratings.ratee, dict(ratings.standing)
        del mapped, ratings
        _store_standing(lease, ids, ratee, standing, invited)


def _replay_recent(lease: ActiveLease, last: CommunityPass, rules: CommunityRules) -> None:
    """Recompute raters' standing (credibility) for the ratings dated `last.redo_from` or later.

    Only the members who gave or received one of those ratings are loaded.
    """
    just_before = float(np.nextafter(last.redo_from, -np.inf))
    packs = Pack.objects.filter(community=lease.community_id, last_time__gte=last.redo_from)
    ratees = dict(packs.exclude(account__basis=Basis.INVITED).values_list("account__key", "pk"))
    rated = packed_ratings(rules, ratees.values()).ratings
    recent = rated[len(rated.until(just_before)) :]
    others = set(recent.rater.tolist()) - ratees.keys()
    invited = invited_accounts(rules.community).filter(key__among=others).values_list("key", flat=True)
    raters = _accounts(lease, others.difference(invited))
    involved = [*ratees.values(), *(pk for _, pk, _ in raters)]
    mapped = with_stored_standing(packed_ratings(rules, involved), involved)

    if not rules.community.anchor_keys:  # While a community has few members, newcomers become anchors too.
        last.anchors = list(dict.fromkeys([*last.anchors, *default_anchors(recent)]))[:ANCHORS]
    start = len(mapped.ratings.until(just_before))
    ratings = with_standing(mapped.ratings, anchors=last.anchors, start=start)
    _store_standing(lease, mapped.ids, ratings.ratee, dict(ratings.standing), ratees.keys())
    earlier = decode_latest(last.latest).until(just_before)
    last.latest = encode_latest(join_ratings(earlier, ratings[start:])[-LATEST_KEPT:])


def _accounts(lease: ActiveLease, keys: Collection[int]) -> Iterator[tuple[int, int, int | None]]:
    """Yield (member key, account id, digest of the stored standing) for the accounts with these `keys`."""
    accounts = Account.objects.filter(community=lease.community_id)
    for batch in batched(key for key in keys if key >= 0):
        yield from accounts.filter(key__in=batch).values_list("key", "pk", "standing__digest")


def _store_standing(
    lease: ActiveLease, ids: Ints, ratee: Ints, standing: dict[str, Floats], ratees: Collection[int]
) -> None:
    """Save the raters' standing (credibility) for the ratings of each member in `ratees`, if it changed.

    `ids`, `ratee` and the arrays in `standing` have one entry per rating. `standing` is emptied to free
    memory.
    """

    def changed() -> Iterator[StandingRow]:
        by_ratee = np.argsort(ratee, kind="stable")
        keys = ratee[by_ratee]
        for key, account_id, digest in _accounts(lease, ratees):
            rows = by_ratee[keys.searchsorted(key) : keys.searchsorted(key, "right")]
            own = slice(None) if len(rows) == len(ids) else rows  # A slice copies nothing.
            row = standing_row(account_id, ids[own], {name: each[own] for name, each in standing.items()})
            if row.digest != digest:
                yield row
        standing.clear()

    for batch in batched(changed(), ACCOUNTS_AT_ONCE):
        with lease.writing():
            bulk.replace(Standing, StandingRow._fields, batch)
