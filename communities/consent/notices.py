"""Telling ratees who have signed up what a community has done with their accounts."""

from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from communities import signals
from communities.models import Community, Ratee

ATTESTED = _(
    "%s says that an account there is yours, and it now counts towards your reputation. If it is not "
    "yours, choose “This is not me”."
)
READDRESSED = _(
    "%s has changed the e-mail address of your account there. The account stays yours, unless someone "
    "else verifies the new address."
)
MOVED = _(
    "%s now lists an account that was yours under another user's address, so it is theirs. Its feedback "
    "is not erased. If that is a mistake, ask the community to correct the address."
)


def tell(ratee_ids: Iterable[int], text: str, *, kind: str = "account", path: str = "/me/") -> None:
    """Mail those of the ratees who have a user."""
    signed_up = Ratee.objects.filter(pk__among=ratee_ids, user__isnull=False)
    if user_ids := list(signed_up.values_list("user_id", flat=True)):
        signals.notify.send(Community, kind=kind, user_ids=user_ids, text=text, path=path)
