"""The ratee's public profile, badge and certificates."""

from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from aggregation.models import Certificate, PublicProfile, UsedHandle
from aggregation.models.proof import unguessable
from aggregation.pages.presets import PRESETS
from aggregation.pages.public.links import profile_url
from aggregation.pages.public.live import profile_status
from aggregation.pages.ratee.access import own_page
from aggregation.pages.ratee.dashboard import identifiers
from aggregation.proof.certificates import check, issue
from aggregation.proof.continuity import covered_accounts
from aggregation.reputation.limits import spend
from aggregation.reputation.query import InvalidQuery, parse_query
from communities.db.keys import hasher
from communities.models import Ratee
from communities.models.people import shared
from communities.origin import origin

CERTIFICATES_PER_MINUTE = HANDLES_PER_MINUTE = 10


class ProfileForm(forms.Form):
    handle = forms.RegexField(
        r"^[A-Za-z0-9][A-Za-z0-9-]{2,39}\Z",
        required=False,
        strip=True,
        label=_("Name in your link"),
        help_text=_("Leave it empty for one that nobody can guess."),
        error_messages={"invalid": _("Use 3 to 40 letters, digits or hyphens, and no e-mail address.")},
    )
    shows_activity = forms.BooleanField(
        required=False,
        label=_("Show my recent ratings"),
        help_text=_("Counts for 1, 6 and 12 months, and when you were first and last rated."),
    )
    shows_comments = forms.BooleanField(
        required=False,
        label=_("Show my latest comments and replies"),
        help_text=_("Good and bad alike: you cannot pick them. A comment's text may name you."),
    )

    def __init__(self, profile: PublicProfile | None, data: Any) -> None:
        initial = model_to_dict(profile, self.base_fields) if profile else {"shows_activity": True}
        super().__init__(data, initial=initial)
        if profile:
            self.fields["handle"].help_text = _("If you change it, your old link and QR code stop working.")


class CertificateForm(forms.Form):
    """The form with which a ratee orders a certificate of their result.

    Only ready-made settings (presets) are offered. With free parameters, a ratee could certify any score.
    """

    subject = forms.ChoiceField(
        label=_("Made out to"), help_text=_("Whoever gets the certificate sees this.")
    )
    preset = forms.ChoiceField(
        label=_("Settings"), choices=[(name, each.title) for name, each in PRESETS.items()]
    )
    days = forms.IntegerField(label=_("Days it is valid"), min_value=1, max_value=365, initial=30)

    def __init__(self, subjects: list[str], data: Any) -> None:
        super().__init__(data)
        self.fields["subject"].choices = [(name, name) for name in subjects]  # type: ignore[attr-defined]


@own_page
@require_http_methods(["GET", "HEAD", "POST"])
def public(request: HttpRequest, ratee: Ratee) -> HttpResponse:
    profile = PublicProfile.objects.filter(ratee=ratee).first()
    if "unpublish" in request.POST:
        PublicProfile.objects.filter(ratee=ratee).update(published_at=None)
        messages.success(request, _("Your profile is unpublished."))
        return redirect("own_public_profile")
    if hasattr(ratee, "unlisted"):
        return render(request, "ratee/public.html", {"unlisted": True})
    shares = ratee.accounts.filter(shared(), pending=None).exists()
    form = ProfileForm(profile, request.POST if request.method == "POST" else None)
    if shares and form.is_valid():
        spend(request.user.pk or 0, "handle", 1, HANDLES_PER_MINUTE)
        handle = form.cleaned_data["handle"].lower() or unguessable()
        used, _new = UsedHandle.objects.get_or_create(
            key=hasher("", "handle")(handle), defaults={"ratee": ratee}
        )
        if used.ratee_id == ratee.pk:
            published = form.cleaned_data | {
                "handle": handle,
                "published_at": timezone.now(),
                "covers": covered_accounts(ratee.pk),
            }
            PublicProfile.objects.update_or_create(ratee=ratee, defaults=published)
            messages.success(request, _("Your profile is published."))
            return redirect("own_public_profile")
        form.add_error("handle", _("This name is taken."))
    context = {
        "form": form,
        "profile": profile,
        "status": profile_status(profile),
        "shares": shares,
        "origin": origin(request),
        "link": profile and profile_url(request, profile.handle),
    }
    return render(request, "ratee/public.html", context)


@own_page
@require_safe
def qr_code(request: HttpRequest, ratee: Ratee) -> HttpResponse:
    from aggregation.pages.public.pictures import sign_png  # Pillow is loaded only when needed.

    link = profile_url(request, get_object_or_404(PublicProfile, ratee=ratee).handle)
    return HttpResponse(sign_png(link, str(_("Check my ratings"))), "image/png")


@own_page
@require_http_methods(["GET", "HEAD", "POST"])
def certificates(request: HttpRequest, ratee: Ratee) -> HttpResponse:
    subjects = identifiers(ratee)
    form = CertificateForm(subjects, request.POST if request.method == "POST" else None)
    if form.is_valid():
        spend(request.user.pk or 0, "certificate", 1, CERTIFICATES_PER_MINUTE)
        data = form.cleaned_data
        try:
            query = parse_query(PRESETS[data["preset"]].query | {"ratee": data["subject"]})
            certificate = issue(ratee.pk, query, timedelta(days=data["days"]), origin(request))
        except InvalidQuery as error:
            form.add_error(None, str(error))
        else:
            if certificate:
                messages.success(
                    request, _("Your certificate is ready. Pass on this page's address, or its text.")
                )
                return redirect("certificate", certificate.pk)
            form.add_error(None, _("You have no score to certify under these settings."))
    issued = [(each, check(each.token).status) for each in Certificate.objects.filter(ratee=ratee)[:50]]
    return render(
        request, "ratee/certificates.html", {"form": form, "issued": issued, "shares": bool(subjects)}
    )


@own_page
@require_POST
def revoke(request: HttpRequest, ratee: Ratee, pk: str) -> HttpResponse:
    get_object_or_404(Certificate, ratee=ratee, pk=pk).delete()
    messages.success(request, _("The certificate is revoked."))
    return redirect("own_certificates")
