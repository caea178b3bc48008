"""Giving a user the community accounts filed under an e-mail address when they verify that address.

The accounts are released again when the address is removed or changed, or when the user is deleted.
"""

from typing import Any

from allauth.account.models import EmailAddress, get_emailconfirmation_model
from django.contrib.auth.decorators import login_required
from django.db.models.signals import post_delete, post_save, pre_delete, pre_save
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from aggregation.passes.scrub import request_scrub
from communities.consent.addresses import claim_address, release_address, release_all
from communities.consent.invitation_answers import decline_all
from communities.consent.locks import lock_everything
from communities.consent.portal_withdrawals import withdraw_addresses
from communities.models import Ratee
from oras.models import User


@login_required
def confirm_own_email(request: HttpRequest, key: str) -> HttpResponse:
    """Verify an e-mail address by its mailed link, but only for the signed-in user who added the address.

    Otherwise anyone could add a victim's address, and own their reputation once the victim clicks the link.
    """
    from allauth.account.views import confirm_email  # Its views cannot be imported before the apps are ready.

    confirmation = get_emailconfirmation_model().from_key(key)
    if confirmation and confirmation.email_address.user_id != request.user.pk:
        return render(request, "account/anothers_link.html", status=403)
    return confirm_email(request, key=key)


@receiver(pre_save, sender=EmailAddress)
def address_edited(instance: EmailAddress, raw: bool, **kwargs: Any) -> None:
    """Detach an e-mail address's accounts from its user, when an admin edits the address or reassigns it."""
    before = EmailAddress.objects.filter(pk=instance.pk).exclude(user=instance.user_id, email=instance.email)
    for user_id, email in () if raw else before.values_list("user_id", "email"):
        release_address(user_id, email)


@receiver(pre_delete, sender=User)
def user_deleted(instance: User, **kwargs: Any) -> None:
    """Detach a user's community accounts from them, before the user is deleted.

    A user who was hidden from look-ups (unlisted) is also withdrawn from every community. Their existing
    accounts stay hidden, but a new account under their e-mail address would otherwise be visible.
    """
    for ratee in Ratee.objects.filter(user=instance, unlisted__isnull=False):
        lock_everything()
        decline_all(ratee)
        withdraw_addresses(ratee)
    release_all(instance.pk)
    request_scrub()


@receiver(post_save, sender=EmailAddress)
def address_saved(instance: EmailAddress, raw: bool, **kwargs: Any) -> None:
    if not raw:
        (claim_address if instance.verified else release_address)(instance.user_id, instance.email)


@receiver(post_delete, sender=EmailAddress)
def address_removed(instance: EmailAddress, **kwargs: Any) -> None:
    release_address(instance.user_id, instance.email)
