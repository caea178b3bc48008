"""Held removals: accounts and ratings that are hidden, not erased, because a feed dropped many at once."""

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
    """Hide rows until their removal is confirmed, and notify the managers (or the admins) the first time.

    The caller has locked the community.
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
    """Show hidden rows again. The caller has locked the community."""
    if state.removals_held:
        _set_held_at(state, rows.exclude(held_at=None), None)


def held_in_words(community: Community) -> str:
    """Describe for a manager which removals are held and until when. Empty if there are none."""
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
