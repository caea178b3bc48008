"""Closing accounts that were opened by a file import, once they have no rating left."""

import json

from django.db import transaction
from django.db.models import Exists, OuterRef

from communities import signals
from communities.consent import notices
from communities.consent.accounts import erase
from communities.db import keys
from communities.db.batches import batched
from communities.models import Account, Community, CommunityState, Consent, EarlierVersion, Feedback, SetAside
from communities.models.people import Basis, invited_accounts


def close_empty_accounts(community: Community) -> int:
    """Close the accounts that a file import opened and that have no rating left, and return their number.

    Undoing an import may bring a removed rating back. The copy of the rating that is kept for this also keeps
    what is needed to reopen its account.
    """
    rated = Feedback.objects.filter(account=OuterRef("pk"))
    empty = Account.objects.filter(~Exists(rated), community=community, basis=Basis.FILE)
    restorable = EarlierVersion.objects.filter(account=OuterRef("pk"))
    # An invited account stays while an undo could refill it, so that its expiry erases those ratings too.
    unneeded = invited_accounts(community).filter(~Exists(rated), ~Exists(restorable))
    closed = erase(community, unneeded, Consent.Action.ENDED, Basis.INVITED) if unneeded.exists() else 0
    for found in batched(list(empty.values_list("pk", flat=True))):
        with transaction.atomic():
            CommunityState.lock(community.pk)
            accounts = empty.filter(pk__among=found)
            for account in accounts.filter(Exists(restorable)).select_related("ratee"):
                account.earlier_versions.update(
                    account=None,
                    member_key=account.key,
                    encrypted_member=keys.encrypt(json.dumps([account.member_id, account.email])),
                    ratee=account.ratee if account.ratee.user_id else None,
                )
            SetAside.objects.filter(account__in=accounts).update(account=None, content="")
            owners = dict(accounts.values_list("pk", "ratee"))
            signals.closing.send(Community, account_ids=list(owners))
            notices.tell(owners.values(), notices.CLOSED % community)
            closed += erase(community, accounts, Consent.Action.ENDED, Basis.FILE)
    return closed
