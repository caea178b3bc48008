"""A querying agent's saved configurations."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from aggregation.models import Profile
from aggregation.pages.agent.wording import in_words
from communities.models import Community


class ProfileForm(forms.Form):
    use_required_attribute = False

    profile_name = forms.CharField(
        label=_("Name"), max_length=60, help_text=_("A profile with the same name is replaced.")
    )
    as_default = forms.BooleanField(label=_("Use it for every look-up"), required=False)

    def save(self, owner: Any, configuration: dict[str, Any]) -> Profile:
        profile, _created = Profile.objects.update_or_create(
            owner=owner, name=self.cleaned_data["profile_name"], defaults={"query": configuration}
        )
        if self.cleaned_data["as_default"]:
            _set_default(profile, True)
        return profile


@login_required
@require_safe
def profiles(request: HttpRequest) -> HttpResponse:
    names = dict(Community.objects.values_list("slug", "name"))
    rows = [(each, in_words(each.query, names)) for each in Profile.objects.filter(owner=request.user.pk)]
    return render(request, "agent/saved_queries.html", {"profiles": rows})


@login_required
@require_POST
def change_profile(request: HttpRequest, pk: int) -> HttpResponse:
    profile = get_object_or_404(Profile, owner=request.user.pk, pk=pk)
    if "delete" in request.POST:
        profile.delete()
        messages.success(request, _("Deleted “%(name)s”.") % {"name": profile.name})
    else:
        _set_default(profile, "default" in request.POST)
    return redirect("profiles")


@transaction.atomic
def _set_default(profile: Profile, is_default: bool) -> None:
    if is_default:
        Profile.objects.filter(owner=profile.owner).update(is_default=False)
    Profile.objects.filter(pk=profile.pk).update(is_default=is_default)
