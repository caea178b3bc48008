"""Attaching accounts to a user who verifies their e-mail address, and detaching them when it is removed."""

from django.db import transaction

from communities import signals
from communities.consent import decisions
from communities.consent.accounts import erase, move, take_away
from communities.consent.locks import lock_everything
from communities.consent.new_accounts import announce
from communities.consent.ratees import forget_unused, reconsider_own_ratings
from communities.models import Account, Address, Community, Consent, Hold, Ratee
from communities.models.people import IN_PERSON, Basis


def ratee_of(user_id: int) -> Ratee:
    return Ratee.objects.get_or_create(user_id=user_id)[0]


@transaction.atomic
def claim_address(user_id: int, email: str) -> None:
    """Give the user the accounts listed under an e-mail address that they have just verified.

    Their earlier decisions (pausing, withdrawing, or saying that an account is not theirs) are applied to
    that address too.
    """
    if Address.objects.filter(email=email.lower(), ratee__user=user_id, verified=True).exists():
        return
    lock_everything()
    ratee = ratee_of(user_id)
    decided = list(Hold.objects.filter(ratee=ratee).values_list("community_id", "kind").distinct())
    shared = set(ratee.accounts.values_list("community_id", flat=True))
    for earlier in Address.objects.filter(email=email.lower(), ratee__user__isnull=False).exclude(
        ratee=ratee
    ):
        release_address(earlier.ratee.user_id or 0, email)
    address, _ = Address.objects.get_or_create(email=email.lower(), defaults={"ratee": ratee})
    if address.ratee != ratee:
        _merge(address.ratee, ratee)
    Address.objects.filter(pk=address.pk).update(verified=True)
    # These accounts stayed with their earlier user when the community changed their address to this one.
    for account in (
        Account.objects.filter(email=email.lower()).exclude(ratee=ratee).exclude(basis=Basis.INVITED)
    ):
        announce(account.community, move(account.community, [account], Basis(account.basis)))
    for community_id, kind in decided:
        # Extending an old withdrawal would erase an account that they have linked there since.
        if kind != Hold.Kind.WITHDRAWN or community_id not in shared:
            decisions.extend(ratee, Community.objects.get(pk=community_id), Hold.Kind(kind))
    reconsider_own_ratings(ratee.pk)


@transaction.atomic
def release_address(user_id: int, email: str) -> None:
    """Detach an e-mail address, and the accounts listed under it, from the user.

    Pauses and withdrawals that were made under that address stay in force.
    """
    owned = Address.objects.filter(email=email.lower(), ratee__user=user_id, verified=True)
    if not owned.exists():
        return
    lock_everything()
    for address in owned:
        accounts, nobody = (
            Account.objects.filter(ratee=address.ratee_id, email=address.email),
            Ratee.objects.create(),
        )
        for account in accounts.select_related("community"):
            take_away(account.community, {account.pk: address.ratee_id}, Consent.Action.DISOWNED, Basis.RATEE)
        accounts.update(ratee=nobody)
        signals.transferred.send(Ratee, ratee_ids=[(address.ratee_id, nobody.pk)])
        Address.objects.filter(pk=address.pk).update(ratee=nobody, verified=False)
        forget_unused([nobody.pk])


@transaction.atomic
def release_all(user_id: int) -> None:
    """Erase the ratee of a user who is being deleted, and the accounts that only that user agreed to share.

    Accounts for which a community stated the member's consent stay, with no user.
    """
    for ratee in Ratee.objects.filter(user=user_id):
        lock_everything()
        # This comes first, so that no mail is queued for them.
        Ratee.objects.filter(pk=ratee.pk).update(user=None)
        ratee.addresses.all().delete()
        for account in ratee.accounts.exclude(basis__in=IN_PERSON):
            move(account.community, [account], Basis(account.basis), same_person=True)
        for community in Community.objects.filter(accounts__ratee=ratee).distinct():
            erase(community, community.accounts.filter(ratee=ratee), Consent.Action.ENDED, Basis.RATEE)
        ratee.delete()


def _merge(other: Ratee, ratee: Ratee) -> None:
    """Move every row that refers to `other` over to `ratee`, and delete `other`."""
    for relation in Ratee._meta.related_objects:
        if relation.one_to_many:
            name = relation.field.name
            relation.field.model._default_manager.filter(**{name: other}).update(**{name: ratee})
    signals.transferred.send(Ratee, ratee_ids=[(other.pk, ratee.pk)])
    other.delete()
