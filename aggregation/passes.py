"""The background pass over a community: bring its packs up to date, then replay it for raters' standing."""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import timedelta

import numpy as np
from django.db.models import F, Q, QuerySet

from aggregation.columns.community import community_ratings
from aggregation.columns.mapped import Mapped
from aggregation.columns.rules import rules_of
from aggregation.columns.standing import encode_standing
from aggregation.columns.store import Version, current_columns
from aggregation.models import CommunityPass, Pack, Standing
from aggregation.scoring import with_standing
from aggregation.scoring.standing import PASSES
from communities.batches import batched
from communities.leases import Busy, Held, Job
from communities.models import Account, Community, CommunityState

PASS = Job("pass", patience=timedelta(minutes=10))
RECIPE = " ".join(PASSES)
ACCOUNTS_AT_ONCE = 500


def behind() -> QuerySet[Community]:
    return Community.objects.exclude(last_pass__revision=F("state__revision"), last_pass__recipe=RECIPE)


def pass_if_behind(community_id: int) -> None:
    """What a worker does on a nudge. A nudge that is repeated or out of date does nothing."""
    if behind().filter(pk=community_id).exists():
        with suppress(Busy), PASS.hold(community_id) as held:
            _run(held)


def finish_pass(community_id: int) -> None:
    """Return only when a pass has covered everything stored so far."""
    if behind().filter(pk=community_id).exists():
        PASS.insist(community_id, _run)


def _run(held: Held) -> None:
    state = CommunityState.objects.get(pk=held.community_id)
    accounts = Account.objects.filter(community=held.community_id)
    _refresh_packs(held, accounts)

    mapped = community_ratings(rules_of(held.community_id, state.settings_revision))
    stored = {key: (pk, digest) for key, pk, digest in accounts.values_list("key", "pk", "standing__digest")}
    for batch in batched(_changed_standing(mapped, stored), ACCOUNTS_AT_ONCE):
        with held.writing():
            Standing.objects.bulk_create(
                batch, update_conflicts=True, unique_fields=["account"], update_fields=["digest", "columns"]
            )
    with held.writing():
        CommunityPass(pk=held.community_id, revision=state.revision, recipe=RECIPE).save()


def _refresh_packs(held: Held, accounts: QuerySet[Account]) -> None:
    outdated = accounts.filter(Q(pack=None) | Q(pack__revision__lt=F("revision")))
    versions = [Version(*row) for row in outdated.values_list(*Version._fields)]
    for batch in batched(versions, ACCOUNTS_AT_ONCE):
        columns = current_columns(batch)
        packs = [
            Pack(pk=each.id, revision=each.revision, columns=columns.pop(each.id).encode()) for each in batch
        ]
        with held.writing():
            Pack.objects.bulk_create(
                packs, update_conflicts=True, unique_fields=["account"], update_fields=["revision", "columns"]
            )


def _changed_standing(mapped: Mapped, stored: Mapping[int, tuple[int, int | None]]) -> Iterator[Standing]:
    """`stored` has each member key's account, and the digest of the standing that it has now."""
    ratings = with_standing(mapped.ratings)
    by_ratee = np.argsort(ratings.ratee, kind="stable")
    ratees = ratings.ratee[by_ratee]
    for key, (account_id, known_digest) in stored.items():
        rows = by_ratee[ratees.searchsorted(key) : ratees.searchsorted(key, "right")]
        blob = encode_standing(
            mapped.ids[rows], {name: column[rows] for name, column in ratings.standing.items()}
        )
        digest = int.from_bytes(hashlib.blake2b(blob, digest_size=8).digest(), signed=True)
        if digest != known_digest:
            yield Standing(pk=account_id, digest=digest, columns=blob)
