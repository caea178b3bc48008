"""An admin's tools for one community: suspending it, and finding and erasing one person."""

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from aggregation.pages.manager.access import manager_page
from aggregation.pages.ratee.sharing import complete_erasure
from communities.consent.erasure import erase_member, erase_rater, footprint
from communities.feedback.records import MAX_ID, member_id
from communities.lifecycle.suspending import set_suspended
from communities.models import Community

_ERASURES = {
    "member": (erase_member, _("The member is erased for good. Ratings erased with them: %d.")),
    "rater": (
        erase_rater,
        _("The reviewer is erased for good. Ratings that lost their name and comment: %d."),
    ),
}


class MemberForm(forms.Form):
    """Asks which person to find. The form is posted, so that their identifier appears in no URL."""

    member = forms.CharField(label=_("Exact member id or e-mail address"), max_length=MAX_ID)

    def clean_member(self) -> str:
        return member_id(self.cleaned_data["member"])


@manager_page
@require_http_methods(["GET", "HEAD", "POST"])
def tools(request: HttpRequest, community: Community) -> HttpResponse:
    if not request.user.is_superuser:
        raise PermissionDenied
    if "suspend" in request.POST or "resume" in request.POST:
        set_suspended(community, "suspend" in request.POST, request.user)
        return redirect(request.path)
    form, found = MemberForm(request.POST or None), []
    if form.is_valid():
        member = form.cleaned_data["member"]
        if chosen := [_ERASURES[name] for name in _ERASURES if name in request.POST.getlist("erase")]:
            with transaction.atomic():
                for erase, said in chosen:
                    messages.success(request, said % erase(community, member, request.user))
            complete_erasure()
            return redirect(request.path)
        by_address = community.accounts.filter(email=member).values_list("member_id", flat=True)
        found = [footprint(community, id_) for id_ in dict.fromkeys([*by_address, member])]
        found = [each for each in found if each.known] or found
    return render(request, "manager/tools.html", {"community": community, "form": form, "found": found})
