"""The pages on which someone asks for a community that the portal lacks: as its member, or as its owner."""

from typing import Any, cast

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from communities.models import Community
from oras.mail.notifications import address_of, admin_ids, notify
from oras.models import Notification, User
from oras.models.suggestions import suggestion_key

MAX_PER_USER = 10


class SuggestionForm(forms.Form):
    name = forms.CharField(label=_("Name or web address of the marketplace or forum"), max_length=100)
    runs_it = forms.BooleanField(label=_("I run it, and the admins may write to me about it"), required=False)

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user

    def clean_name(self) -> str:
        name = " ".join(self.cleaned_data["name"].split())
        key = suggestion_key(name)
        if not any(map(str.isalnum, key)):
            raise forms.ValidationError(_("Give a name with letters or digits in it."))
        for known in Community.objects.values_list("name", flat=True):
            if suggestion_key(known) == key:
                problem = _("%s is here already. “My reputation” says how to join it.")
                raise forms.ValidationError(problem % known)
        if self.user.community_suggestions.exclude(key=key).count() >= MAX_PER_USER:
            raise forms.ValidationError(_("You can name up to %d. Remove one first.") % MAX_PER_USER)
        return name

    def clean_runs_it(self) -> bool:
        if self.cleaned_data["runs_it"] and not address_of(self.user):
            problem = _("Verify an e-mail address under “Preferences” first, so that the admins can answer.")
            raise forms.ValidationError(problem)
        return self.cleaned_data["runs_it"]


@require_safe
def for_owners(request: HttpRequest) -> HttpResponse:
    """Say what a marketplace gains here, and how it joins. Admins and managers skip this page."""
    if request.user.has_perm("communities.add_community"):
        return redirect("new_community")
    if request.user.is_authenticated and request.user.managed_communities.exists():
        return redirect("managed")
    return render(request, "oras/for_owners.html")


@login_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def suggest(request: HttpRequest) -> HttpResponse:
    user, data = cast(User, request.user), request.POST if request.method == "POST" else None
    form = SuggestionForm(user, data, initial={"runs_it": "owner" in request.GET})
    own = user.community_suggestions
    if not form.is_valid():
        context = {"form": form, "suggestions": own.order_by("pk")}
        return render(request, "oras/suggest.html", context, status=400 if form.errors else 200)
    key = suggestion_key(form.cleaned_data["name"])
    if form.cleaned_data["runs_it"] and not own.filter(key=key, runs_it=True).exists():
        path = reverse("admin:oras_communitysuggestion_changelist")
        notify(Notification.Kind.OWNERS, admin_ids(), gettext("The owner of a community asks to join."), path)
    own.update_or_create(key=key, defaults=form.cleaned_data)
    messages.success(request, _("Thank you. The admins see how many people ask for each community."))
    return redirect("suggest_community")


@login_required
@require_POST
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(cast(User, request.user).community_suggestions, pk=pk).delete()
    messages.success(request, _("Your answer is removed."))
    return redirect("suggest_community")
