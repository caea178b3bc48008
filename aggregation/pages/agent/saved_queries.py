"""Saving look-up settings under a name, and the page that lists a user's saved queries."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from aggregation.models import SavedQuery
from aggregation.pages.agent.wording import in_words
from communities.models import Community


class SavedQueryForm(forms.Form):
    use_required_attribute = False

    query_name = forms.CharField(
        label=_("Name"), max_length=60, help_text=_("A saved query with the same name is replaced.")
    )
    as_default = forms.BooleanField(label=_("Use it for every look-up"), required=False)

    def save(self, owner: Any, raw_query: dict[str, Any]) -> SavedQuery:
        saved, _created = SavedQuery.objects.update_or_create(
            owner=owner, name=self.cleaned_data["query_name"], defaults={"query": raw_query}
        )
        if self.cleaned_data["as_default"]:
            _set_default(saved, True)
        return saved


@login_required
@require_safe
def saved_queries(request: HttpRequest) -> HttpResponse:
    names = dict(Community.objects.values_list("slug", "name"))
    rows = [(each, in_words(each.query, names)) for each in SavedQuery.objects.filter(owner=request.user.pk)]
    return render(request, "agent/saved_queries.html", {"saved_queries": rows})


@login_required
@require_POST
def change_saved_query(request: HttpRequest, pk: int) -> HttpResponse:
    saved = get_object_or_404(SavedQuery, owner=request.user.pk, pk=pk)
    if "delete" in request.POST:
        saved.delete()
        messages.success(request, _("Deleted “%(name)s”.") % {"name": saved.name})
    else:
        _set_default(saved, "default" in request.POST)
    return redirect("saved_queries")


@transaction.atomic
def _set_default(saved: SavedQuery, is_default: bool) -> None:
    if is_default:
        SavedQuery.objects.filter(owner=saved.owner).update(is_default=False)
    SavedQuery.objects.filter(pk=saved.pk).update(is_default=is_default)
