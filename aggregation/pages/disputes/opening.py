"""The forms for disputing one's own rating and for reporting a text."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.forms import Textarea, modelform_factory
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from aggregation.disputes.marks import marks_of
from aggregation.disputes.opening import open_dispute
from aggregation.models import Dispute, PublicProfile, Statement
from aggregation.pages.agent.access import look_up_or_404, ratee_page
from aggregation.pages.public.comments import latest_comments
from aggregation.pages.public.live import profile_proof
from aggregation.pages.ratee.access import own_page
from aggregation.proof.continuity import is_online
from communities.models import Feedback, Ratee

Kind = Dispute.Kind
ComplaintForm = modelform_factory(Dispute, fields=["complaint"], widgets={"complaint": Textarea({"rows": 4})})


@own_page
def dispute_rating(request: HttpRequest, ratee: Ratee, pk: int) -> HttpResponse:
    rating = get_object_or_404(Feedback, account__ratee=ratee, pk=pk)
    return _form(request, _about(rating, Kind.RATING), rating)


@ratee_page
def report_text(request: HttpRequest, token: str, identifier: str, kind: str, pk: int) -> HttpResponse:
    """Show the form for reporting a ratee's statement, or a comment or reply on one of their ratings.

    The ratee is looked up first, so a user can report only a text that they are allowed to read.
    """
    resolved = look_up_or_404(request, identifier, {})
    if kind == Kind.STATEMENT:
        shown = Statement.objects.exclude(disputes__decision=Dispute.Decision.HIDDEN)
        statement = get_object_or_404(shown, ratee=resolved.ratee_id, pk=pk)
        return _form(request, Dispute(kind=kind, statement=statement))
    accounts = [account.id for part in resolved.parts for account in part.accounts]
    rating = get_object_or_404(Feedback, account__in=accounts, held_at=None, pk=pk)
    [marks] = marks_of([rating])
    if not getattr(rating, kind) or (marks.reply_hidden if kind == Kind.REPLY else marks.comment_hidden):
        raise Http404
    return _form(request, _about(rating, kind), rating)


@login_required
def report_handle(request: HttpRequest, handle: str) -> HttpResponse:
    profile = get_object_or_404(PublicProfile, handle=handle.lower())
    if not is_online(profile):
        raise Http404
    return _form(request, Dispute(kind=Kind.HANDLE, profile=profile, reference=profile.handle))


@login_required
def report_public_text(request: HttpRequest, handle: str, kind: str, pk: str) -> HttpResponse:
    """Report a comment or a reply that a public profile shows. No other rating can be reached this way."""
    proof = profile_proof(handle)
    for comment in latest_comments(proof["resolved"]) if proof and proof["profile"].shows_comments else []:
        if comment.rating.pk == int(pk) and (kind == Kind.COMMENT or comment.reply):
            return _form(request, _about(comment.rating, kind), comment.rating)
    raise Http404


def _about(rating: Feedback, kind: str) -> Dispute:
    return Dispute(kind=kind, account_id=rating.account_id, reference=rating.external_id)


@require_http_methods(["GET", "HEAD", "POST"])
def _form(request: HttpRequest, dispute: Dispute, rating: Feedback | None = None) -> HttpResponse:
    form = ComplaintForm(request.POST if request.method == "POST" else None, instance=dispute)
    if form.is_valid():
        if open_dispute(request.user, dispute):
            messages.success(request, _("It is sent. The decision will appear here."))
        else:
            messages.warning(
                request, _("You have objected to this before, and it has not changed, so nothing was sent.")
            )
        return redirect("own_disputes")
    context = {"form": form, "dispute": dispute, "rating": rating}
    return render(request, "disputes/open.html", context, status=400 if form.errors else 200)
