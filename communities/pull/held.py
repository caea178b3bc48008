"""Hiding accounts and ratings instead of erasing them, when a feed stops listing many at once.

The feed may be faulty, so the removal is "held" until it is confirmed or the feed lists them again.
"""

from datetime import datetime, timedelta
from typing import Any

from django.db.models import Count, Min, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from communities import signals
from communities.feedback.ingest import touch
from communities.models import Account, Community, CommunityState, Feedback

HELD_FOR = timedelta(days=7)


def hide(state: CommunityState, rows: QuerySet[Account] | QuerySet[Feedback]) -> None:
    """Hide accounts or ratings that the feed no longer lists, until their removal is confirmed.

    If nothing was hidden before, the community's managers are mailed, or the admins if it has none. The
    caller has locked the community.
    """
    _set_held_at(state, rows.filter(held_at=None), timezone.now())
    if state.removals_held:
        return
    state.removals_held = True
    state.save(update_fields=["removals_held"])
    community = state.community
    admins = community.managers.model.objects.filter(is_superuser=True)
    users = community.managers.filter(is_active=True) or admins
    text = _(
        "%(name)s has stopped listing many of its members or ratings. They are hidden, and will be erased "
        "in %(days)d days unless it lists them again."
    ) % {"name": community, "days": HELD_FOR.days}
    path = f"/manage/{community.slug}/"
    signals.notify.send(Community, kind="pulls", user_ids=[user.pk for user in users], text=text, path=path)


def unhide(state: CommunityState, rows: QuerySet[Account] | QuerySet[Feedback]) -> None:
    """Make accounts or ratings that `hide` has hidden visible again. The caller has locked the community."""
    if state.removals_held:
        _set_held_at(state, rows.exclude(held_at=None), None)


def held_in_words(community: Community) -> str:
    """Return a message for the manager about accounts and ratings that are hidden and await removal.

    It says how many there are and when they will be erased, and is empty if there are none.
    """
    accounts, ratings = (
        rows.exclude(held_at=None).aggregate(count=Count("pk"), since=Min("held_at"))
        for rows in (community.accounts, community.feedback)
    )
    if not (moments := [each["since"] for each in (accounts, ratings) if each["count"]]):
        return ""
    return _(
        "Too much is no longer listed, so its removal is held (members: %(accounts)s, ratings: %(ratings)s). "
        "It is hidden, and returns if it is listed again. It is erased from %(until)s UTC on, or now with "
        "`sync %(slug)s --accept-removals` or on the community's page."
    ) % {
        "accounts": f"{accounts['count']:,}",
        "ratings": f"{ratings['count']:,}",
        "until": f"{min(moments) + HELD_FOR:%Y-%m-%d %H:%M}",
        "slug": community.slug,
    }


def _set_held_at(state: CommunityState, rows: QuerySet[Any], moment: datetime | None) -> None:
    if rows.model is Account:  # The feedback feed may leave a member out for as long as they are hidden.
        rows.update(held_at=moment, backfill_due=moment is None, cursor="")
    elif accounts := set(rows.values_list("account_id", flat=True)):
        rows.update(held_at=moment)
        touch(state, rewritten=accounts)
