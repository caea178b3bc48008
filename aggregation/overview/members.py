"""Which members a community's manager may see."""

from django.db.models import QuerySet

from aggregation.models import MemberVerdict
from communities.models import Account

_LISTED = {"paused": False, "held_at": None}


def listed_accounts(community_id: int) -> QuerySet[Account]:
    """Return the accounts in the overview. Invited members are among them, and paused ones are not."""
    return Account.objects.filter(community=community_id, **_LISTED)


def needing_attention(community_id: int) -> QuerySet[MemberVerdict]:
    """Return the stored verdicts of the community's members who need attention, the most urgent first."""
    verdicts = MemberVerdict.objects.filter(community=community_id, priority__isnull=False)
    listed = verdicts.filter(**{f"account__{name}": value for name, value in _LISTED.items()})
    return listed.select_related("account").order_by("priority", "account")
