"""Mailing the invitations that a manager has asked to send, as far as the daily cap allows."""

from collections import Counter
from collections.abc import Iterator

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from aggregation.pages.ratee.invitations import path_for
from communities.consent.invitation_answers import signed_up_ratee, still_wanted
from communities.consent.invitations import close, mark_sent
from communities.models import Community, CommunityState, Import, Invitation
from communities.models.invitations import INVITATION_PERIOD
from communities.origin import mail_origin
from oras.mail.unsolicited import Offer, offer_mail, room_under_cap
from oras.models import PortalSettings

INVITATIONS_AT_ONCE = 200


def refusal_to_send(community: Community) -> str:
    """Say why the community's invitations cannot be sent now, if they cannot."""
    if community.state.suspended:
        return _("%s is suspended. An admin has to resume it first.") % community.name
    if not PortalSettings.current().unsolicited_mail_per_day:
        return _("The daily cap on invitations is 0. An admin can raise it in the portal's settings.")
    return ""


def delivery_warnings() -> Iterator[str]:
    """Yield a warning for each missing setting, such as the mail server, that invitations need to arrive."""
    if settings.EMAIL_BACKEND == "django.core.mail.backends.console.EmailBackend":
        yield _(
            "This portal has no mail server, so invitations are only printed on its console. An admin sets "
            "one with ORAS_EMAIL_URL."
        )
    if not settings.ORAS_BASE_URL:
        warning = _(
            "This portal has no public address, so the invitations' links lead to %s. An admin sets one with "
            "ORAS_BASE_URL."
        )
        yield warning % settings.ORAS_LOCAL_URL


def invitation_mail(community: Community, url: str) -> tuple[str, str]:
    """Return the subject and the text of the community's invitation, with this link in it."""
    name = " ".join(community.name.split())
    context = {"name": name, "url": url, "days": INVITATION_PERIOD.days}
    subject = _("%s invites you to share your ratings") % name
    return subject, render_to_string("oras/mail/invitation.txt", context)


def mail_invitations(community: Community | None = None) -> Counter[Offer]:
    """Mail one batch of queued invitations, of one community or of all, and count what became of them.

    Communities share the batch equally, so that a large one cannot hold up the others for weeks.
    """
    queued = Invitation.objects.answerable().filter(status=Invitation.Status.QUEUED)
    communities = Community.objects.filter(
        Exists(queued.filter(community=OuterRef("pk"))), state__suspended=False
    ).exclude(imports__status=Import.Status.UNDOING)
    if community:
        communities = communities.filter(pk=community.pk)
    waiting, outcomes = list(communities.order_by("?")), Counter[Offer]()
    if not waiting:
        return outcomes
    room = min(room_under_cap(), INVITATIONS_AT_ONCE)
    share = max(room // len(waiting), 1)
    for each in waiting[:room]:
        for pk in list(queued.filter(community=each).order_by("pk").values_list("pk", flat=True)[:share]):
            if offer := _mail(each, pk):
                outcomes[offer] += 1
    return outcomes


@transaction.atomic
def _mail(community: Community, pk: int) -> Offer | None:
    """Queue the mail for one invitation, and return the outcome, or None if it is no longer to be sent.

    No mail goes to an e-mail address that has unsubscribed. If a user has that address, they find the
    invitation on their pages. Anyone else could never answer it, so it expires at once.
    """
    if not CommunityState.objects.select_for_update().filter(pk=community.pk, suspended=False):
        return None
    current = community.invitations.answerable().filter(pk=pk, status=Invitation.Status.QUEUED)
    if not (invitation := current.first()):  # Another process may have sent it meanwhile.
        return Offer.QUEUED if community.invitations.filter(pk=pk).exclude(sent_at=None).exists() else None
    if not still_wanted(invitation):
        return Offer.UNWANTED
    subject, body = invitation_mail(community, mail_origin() + path_for(invitation))
    offer = offer_mail(f"invitation {pk}", invitation.address, subject, body)
    if offer == Offer.OVER_THE_CAP:
        return offer
    if offer == Offer.QUEUED or signed_up_ratee(invitation):
        mark_sent(invitation)
    else:
        close(community, current, Invitation.Status.EXPIRED)
    return offer
