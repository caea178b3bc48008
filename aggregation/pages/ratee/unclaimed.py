"""The page on which someone who has not signed up sees and stops the sharing of their ratings.

The page's link is mailed to the e-mail address that those ratings are filed under. Merely opening it changes
nothing, since mail scanners open links.
"""

from datetime import timedelta

from django.contrib import messages
from django.core import signing
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from aggregation.pages.ratee.sharing import complete_erasure
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.query import Query
from communities.consent import decisions
from communities.db.keys import hasher
from communities.models import Address, Ratee

LINK_LIFETIME = timedelta(days=30)
_SALT = "unclaimed accounts"


def path_for(address: Address) -> str:
    return reverse("unclaimed_accounts", args=[signing.dumps(_identity(address), salt=_SALT)])


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def unclaimed_accounts(request: HttpRequest, token: str) -> HttpResponse:
    if (address := _unclaimed_address(token)) is None:
        return render(request, "ratee/unclaimed_gone.html", status=404)
    ratee = address.ratee
    if request.method == "POST" and (outcome := _decide(request, ratee)):
        complete_erasure()
        messages.success(request, outcome)
        return redirect(request.path if _unclaimed_address(token) else "home")
    [resolved] = look_up([Query(ratee=address.email)], ratee_id=ratee.pk)
    accounts = ratee.accounts.select_related("community").annotate(ratings=Count("feedback")).order_by("pk")
    context = {"address": address.email, "accounts": accounts, "result": resolved and evaluate(resolved)}
    return render(request, "ratee/unclaimed.html", context)


def _decide(request: HttpRequest, ratee: Ratee) -> str:
    """Act on the button that was pressed, and say what was done."""
    if "leave" in request.POST:
        decisions.leave(ratee)
        return _("Your ratings are erased, and no community can share any under your address again.")
    for account in ratee.accounts.select_related("community"):
        if request.POST.get("disown") == str(account.pk):
            decisions.disown(ratee, account.community, account.pk)
            return _("That account no longer counts as yours.")
        if request.POST.get("withdraw") == str(account.pk):
            decisions.withdraw(ratee, account.community)
            return _("Your feedback from %s is erased.") % account.community.name
    return ""


def _unclaimed_address(token: str) -> Address | None:
    try:
        identity = signing.loads(token, salt=_SALT, max_age=LINK_LIFETIME)
    except signing.BadSignature:
        return None
    address = Address.objects.filter(pk=identity[0], ratee__user=None).first()
    return address if address and _identity(address) == identity else None


def _identity(address: Address) -> list[int]:
    """Return the id and the hash by which a mailed link identifies an e-mail address.

    The id alone is not enough, since another address can get it after a backup is restored.
    """
    return [address.pk, hasher("", "link")(address.email)]
