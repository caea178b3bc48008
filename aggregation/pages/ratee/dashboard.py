"""The pages that show a signed-in ratee their accounts, ratings, look-ups and consent."""

from typing import Any

from allauth.account.models import EmailAddress
from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from aggregation.columns.rules import rules_of
from aggregation.pages.agent.feedback import feedback_page
from aggregation.pages.public.live import profile_status
from aggregation.pages.ratee.access import own_page
from aggregation.pages.ratee.advice import advice_for
from aggregation.pages.ratee.linking import can_link
from aggregation.pages.tokens import seal
from aggregation.proof.requests import kept_requests
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.query import Query
from communities.consent.holds import withdrawn_from
from communities.consent.invitation_answers import awaiting_answer
from communities.consent.portal_withdrawals import portal_withdrawals_of
from communities.models import Account, Community, Consent, Ratee
from communities.models.people import shared

MAX_REPLY = 500


class ReplyForm(forms.Form):
    rating = forms.IntegerField()
    reply = forms.CharField(max_length=MAX_REPLY, required=False)


def identifiers(ratee: Ratee) -> list[str]:
    """List the addresses and member ids under which the ratee can be looked up now."""
    accounts = ratee.accounts.filter(shared()).values_list("community__slug", "member_id")
    members = [f"{slug}:{member}" for slug, member in accounts]
    return [*ratee.addresses.order_by("pk").values_list("email", flat=True), *members] if members else []


@own_page
@require_safe
def dashboard(request: HttpRequest, ratee: Ratee) -> HttpResponse:
    names = identifiers(ratee)
    [resolved] = look_up([Query(ratee=names[0])], ratee_id=ratee.pk) if names else [None]
    accounts = list(
        ratee.accounts.select_related("pending").annotate(ratings=Count("feedback")).order_by("pk")
    )
    communities = list(Community.objects.select_related("state"))
    withdrawals, cards = withdrawn_from(ratee, communities), list[dict[str, Any]]()
    latest, joinable, blockable = ratee.latest_consent(), [], []
    invitations = {each.community_id: each for each in awaiting_answer(request.user.pk or 0)}
    for community in communities:
        own = [account for account in accounts if account.community_id == community.pk]
        card = {
            "accounts": own,
            "pending": bool(own) and all(hasattr(account, "pending") for account in own),
            "paused": any(account.paused for account in own),
            "withdrawn": not own and community.pk in withdrawals,
            "moved": latest.get(community.slug) == Consent.Action.MOVED,
            "erased": not own and latest.get(community.slug) == Consent.Action.ERASED,
        }
        if any(card.values()):
            blocked = latest.get(community.slug) == Consent.Action.BLOCKED
            cards.append(card | {"community": community, "blocked": blocked, "linkable": can_link(community)})
        else:
            joinable.append((community, can_link(community), invitations.get(community.pk)))
        if not own and not card["withdrawn"]:
            blockable.append(community)
    result = evaluate(resolved) if resolved else None
    addresses = EmailAddress.objects.filter(user=request.user.pk).order_by("pk")
    context = {
        "result": result,
        "advice": advice_for(result.verdict) if result and result.verdict else [],
        "profile_status": profile_status(getattr(ratee, "public_profile", None)),
        "joinable": joinable,
        "unverified": [address.email for address in addresses if not address.verified],
        "unlisted": hasattr(ratee, "unlisted"),
        "withdrawn_everywhere": portal_withdrawals_of(ratee).exists(),
        "token": names and seal(names[0]),
        "cards": sorted(cards, key=lambda card: not card["accounts"]),
        "blockable": blockable if ratee.addresses.exists() else [],
        "addresses": addresses,
    }
    return render(request, "ratee/dashboard.html", context)


@own_page
@require_http_methods(["GET", "HEAD", "POST"])
def own_feedback(request: HttpRequest, ratee: Ratee, pk: int) -> HttpResponse:
    account = get_object_or_404(Account, ratee=ratee, pk=pk)
    form = ReplyForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        rating = get_object_or_404(account.feedback, pk=form.cleaned_data["rating"])
        account.feedback.filter(pk=rating.pk).update(reply=form.cleaned_data["reply"])
        messages.success(
            request, _("Your reply is saved.") if form.cleaned_data["reply"] else _("Reply removed.")
        )
        return redirect(request.get_full_path())
    rules = rules_of(account.community_id, account.community.state.settings_revision)
    context = feedback_page(request, account.feedback.all(), rules, [account.key])
    status = 400 if form.errors else 200
    return render(
        request, "ratee/feedback.html", context | {"form": form, "longest": MAX_REPLY}, status=status
    )


@own_page
@require_safe
def look_ups(request: HttpRequest, ratee: Ratee) -> HttpResponse:
    page = Paginator(ratee.look_ups.select_related("agent"), 100).get_page(request.GET.get("page"))
    approved = kept_requests().filter(ratee=ratee).order_by("-answered_at")
    return render(request, "ratee/look_ups.html", {"page": page, "approved": approved})


@own_page
@require_safe
def consent_record(request: HttpRequest, ratee: Ratee) -> HttpResponse:
    page = Paginator(ratee.consents.reverse(), 100).get_page(request.GET.get("page"))
    return render(request, "ratee/consent.html", {"page": page})
