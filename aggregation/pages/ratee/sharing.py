"""The pages on which a ratee controls what is shared about them.

They can confirm or deny that an account is theirs, pause or withdraw their ratings in a community, and block
a community from attaching accounts to them.
"""

import logging

from django.contrib import messages
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_POST

from aggregation.pages.ratee.access import own_page
from aggregation.passes.scrub import scrub_erased
from communities.consent import decisions
from communities.models import Account, Community, Feedback, Ratee
from communities.models.people import IN_PERSON

ERASE_WHILE_WAITING = 100_000
"""The most ratings that the portal may hold for erased data's last traces to be removed during a request."""

_CHANGES = {
    "pause": (decisions.pause, _("Nobody sees your feedback from %s until you resume.")),
    "resume": (decisions.resume, _("Your feedback from %s is shared again.")),
    "allow": (
        decisions.allow_again,
        _("%s may share your feedback again. It returns with its next sync or import."),
    ),
}

logger = logging.getLogger(__name__)


@own_page
@require_POST
def change(request: HttpRequest, ratee: Ratee, slug: str, action: str) -> HttpResponse:
    community = get_object_or_404(Community, slug=slug)
    if action == "block":
        _block(request, ratee, community)
    else:
        decide, said = _CHANGES[action]
        decide(ratee, community)
        messages.success(request, said % community.name)
    return redirect("dashboard")


@own_page
@require_POST
def accept(request: HttpRequest, ratee: Ratee, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, ratee=ratee, pk=pk)
    decisions.accept(ratee, account.community, account.pk)
    messages.success(request, _("You have accepted your account in %s.") % account.community.name)
    return redirect("dashboard")


@own_page
@require_POST
def allow_everywhere(request: HttpRequest, ratee: Ratee) -> HttpResponse:
    decisions.allow_everywhere(ratee)
    said = _(
        "Communities may share your feedback again, except any that is marked below as withdrawn or "
        "blocked. It returns with their next sync or import."
    )
    messages.success(request, said)
    return redirect("dashboard")


def _block(request: HttpRequest, ratee: Ratee, community: Community) -> None:
    if decisions.block(ratee, community):
        messages.success(request, _("%s can attach no account to your addresses.") % community.name)
    else:
        problem = _(
            "To block %s, verify an address, and disown or withdraw the accounts that you have there."
        )
        messages.error(request, problem % community.name)


@own_page
@require_http_methods(["GET", "HEAD", "POST"])
def withdraw(request: HttpRequest, ratee: Ratee, slug: str) -> HttpResponse:
    community = get_object_or_404(Community.objects.distinct(), slug=slug, accounts__ratee=ratee)
    if request.method != "POST":
        shown = ratee.accounts.filter(community=community, pending=None).exists()
        last = not ratee.accounts.exclude(community=community).exists()
        return render(request, "ratee/withdraw.html", {"community": community, "shown": shown, "last": last})
    decisions.withdraw(ratee, community)
    complete_erasure()
    messages.success(request, _("Your feedback from %s is erased.") % community.name)
    return redirect("dashboard")


@own_page
@require_http_methods(["GET", "HEAD", "POST"])
def disown(request: HttpRequest, ratee: Ratee, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, ratee=ratee, pk=pk)
    if request.method != "POST":
        erased = account.basis in IN_PERSON or ratee.addresses.filter(email=account.member_id).exists()
        return render(request, "ratee/disown.html", {"account": account, "erased": erased})
    decisions.disown(ratee, account.community, account.pk)
    complete_erasure()
    messages.success(request, _("That account no longer counts as yours."))
    if "block" in request.POST:
        _block(request, ratee, account.community)
    return redirect("dashboard")


def complete_erasure() -> None:
    """Remove the last traces of erased rows now. In a large portal, a worker does that later."""
    if not Feedback.objects.all()[ERASE_WHILE_WAITING:].exists():
        try:
            scrub_erased()
        except OperationalError:
            logger.exception("The scrub after an erasure is left to a worker")
