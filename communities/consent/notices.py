"""E-mail notices to signed-up ratees and to admins about what a community has done with people's accounts."""

from collections.abc import Iterable
from datetime import timedelta

from django.contrib.auth import get_user_model
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from communities import signals
from communities.models import Community, Consent, Hold, Ratee

SEVERAL, LATELY = 3, timedelta(days=30)

ATTESTED = _(
    "%s says that an account there is yours. Whoever looks you up sees it already. It stays out of your "
    "badge, profile, sites and proof requests until you accept it, or for seven days. If it "
    "is not yours, choose “This is not me”."
)
READDRESSED = _(
    "%s has changed the e-mail address of your account there. The account stays yours, unless someone "
    "else verifies the new address."
)
CLOSED = _(
    "Your account in %s is closed, because an import was undone or its last rating was removed. A site that "
    "you connected while you had this account sees nothing until you share with it again under “Sites”, even "
    "if the ratings return. Any other connected site may be told that a community is gone."
)
MOVED = _(
    "%s now lists an account that was yours under another user's address, so it is theirs. Its feedback "
    "is not erased. If that is a mistake, ask the community to correct the address."
)


def tell(ratee_ids: Iterable[int], text: str, *, kind: str = "account", path: str = "/me/") -> None:
    """Mail `text` to those of the ratees who have signed up."""
    signed_up = Ratee.objects.filter(pk__among=ratee_ids, user__isnull=False)
    if user_ids := list(signed_up.values_list("user_id", flat=True)):
        signals.notify.send(Community, kind=kind, user_ids=user_ids, text=text, path=path)


def report_disownings(community: Community) -> None:
    """Mail the admins if several people have lately said that an account in this community is not theirs.

    The mail names none of those people.
    """
    # Removing an address is recorded as disowning too, but places no hold.
    people = Consent.objects.filter(
        ratee__in=community.holds.filter(kind=Hold.Kind.DISOWNED).values("ratee"),
        community_slug=community.slug,
        action=Consent.Action.DISOWNED,
        at__gte=timezone.now() - LATELY,
    )
    if (count := people.order_by().values("ratee").distinct().count()) >= SEVERAL:
        text = _(
            "In the last %(days)d days, %(count)d people have said that an account in %(name)s is not "
            "theirs. Check what it attests, and suspend it if in doubt."
        ) % {"days": LATELY.days, "count": count, "name": community}
        admins = get_user_model().objects.filter(is_superuser=True).values_list("pk", flat=True)
        path = f"/manage/{community.slug}/tools/"
        signals.notify.send(Community, kind="report", user_ids=list(admins), text=text, path=path)
