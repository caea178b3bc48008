"""What a signed-in user owns: the accounts attested for an address that they have verified."""

from django.db import transaction

from communities.identity import forget_unused, lock_identities
from communities.membership import drop_replies, record_consent
from communities.models import Account, Address, Consent, Ratee
from communities.models.people import Basis


def ratee_of(user_id: int) -> Ratee:
    return Ratee.objects.get_or_create(user_id=user_id)[0]


@transaction.atomic
def claim_address(user_id: int, email: str) -> None:
    """Everything known under the address becomes the user's, with its history."""
    lock_identities()
    ratee = ratee_of(user_id)
    address, _ = Address.objects.get_or_create(email=email.lower(), defaults={"ratee": ratee})
    other = address.ratee
    if other != ratee:
        if other.user_id is not None:  # A user was edited by hand, and no longer has this address verified.
            release_address(other.user_id, email)
            claim_address(user_id, email)
            return
        for relation in Ratee._meta.related_objects:
            if relation.one_to_many:
                name = relation.field.name
                relation.field.model._default_manager.filter(**{name: other}).update(**{name: ratee})
        other.delete()
    Address.objects.filter(pk=address.pk).update(verified=True)


@transaction.atomic
def release_address(user_id: int, email: str) -> None:
    """The accounts attested for it are no longer the user's. A pause or a withdrawal stays in force."""
    lock_identities()
    address = Address.objects.filter(email=email.lower(), ratee__user=user_id, verified=True).first()
    if address is None:
        return
    owner, nobody = address.ratee_id, Ratee.objects.create()
    for account in Account.objects.filter(ratee=owner, email=address.email).select_related("community"):
        drop_replies(account)
        record_consent(account.community, [owner], Consent.Action.DISOWNED, Basis.RATEE)
    Account.objects.filter(ratee=owner, email=address.email).update(ratee=nobody)
    Address.objects.filter(pk=address.pk).update(ratee=nobody, verified=False)
    forget_unused([nobody.pk])
