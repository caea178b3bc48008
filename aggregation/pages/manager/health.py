"""The managers' pages that show whether a community's syncs work, and that edit its settings."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.forms import HiddenInput, inlineformset_factory, modelform_factory
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from aggregation.pages.manager.access import managed_by, manager_page
from aggregation.pages.ratee.sharing import complete_erasure
from communities import signals
from communities.adapters import DEFAULT_ADAPTER
from communities.adapters.ebay import EbayAdapter
from communities.adapters.ebay.deletion import registration
from communities.forms import CommunityForm
from communities.lookup_tables.forms import RowsFormSet
from communities.lookup_tables.unmapped import unmapped_values
from communities.models import Community, DealSize
from communities.pull.button import press_pull_now
from communities.pull.health import budget_facts, health
from communities.pull.held import held_in_words
from communities.pull.removals import accept_removals

_SCORING = ["gamma", "reputation_mapping", "reputation_low", "reputation_high"]
DealSizes: Any = inlineformset_factory(
    Community, DealSize, formset=RowsFormSet, fields=["currency", "gamma"], extra=1
)


@login_required
@require_safe
def managed(request: HttpRequest) -> HttpResponse:
    rows = [(community, *health(community.state)) for community in managed_by(request.user)]
    return render(request, "manager/list.html", {"rows": rows})


@manager_page
@require_safe
def health_page(request: HttpRequest, community: Community) -> HttpResponse:
    context = {
        "community": community,
        "health": health(community.state),
        "budget": budget_facts(community),
        "deletion": community.adapter == EbayAdapter.name and registration(request, community),
        "tables": [(table, unmapped_values(table)) for table in community.tables.all()],
        "set_aside": community.set_aside.order_by("-pk")[:20],
    }
    return render(request, "manager/health.html", context)


@manager_page
@require_POST
def pull(request: HttpRequest, community: Community) -> HttpResponse:
    press_pull_now(request, community)
    return redirect("manage_health", community.slug)


@manager_page
@require_http_methods(["GET", "HEAD", "POST"])
def removals(request: HttpRequest, community: Community) -> HttpResponse:
    if not (held := held_in_words(community)):
        messages.info(request, _("No removals are held."))
    elif request.method == "POST":
        accept_removals(community, request.user)
        complete_erasure()
        messages.success(request, _("What was no longer listed is erased."))
    else:
        return render(request, "manager/removals.html", {"community": community, "held": held})
    return redirect("manage_health", community.slug)


@manager_page
@require_http_methods(["GET", "HEAD", "POST"])
def settings(request: HttpRequest, community: Community) -> HttpResponse:
    """Show and save the community settings that a manager may change.

    Only admins can change the name, the default weight, and a URL that is on a private network or receives
    OAuth grants.
    """
    movable = community.adapter == DEFAULT_ADAPTER and not community.allow_private
    pulling = ["url", "pull_minutes"] if movable else ["pull_minutes"]
    fields = ["time_zone", *(pulling if community.adapter else []), *_SCORING]
    data = request.POST if request.method == "POST" else None
    form = modelform_factory(Community, CommunityForm, fields)(
        data, instance=Community.objects.get(pk=community.pk)
    )
    if not community.adapter:
        form.fields["token"].widget = HiddenInput()
    sizes = DealSizes(data, instance=community)
    if form.is_valid() and sizes.is_valid():
        with transaction.atomic():
            form.save()
            sizes.save()
            signals.audited.send(
                Community, actor=request.user, action="Changed the settings", community=community.slug
            )
        messages.success(request, _("The settings are saved."))
        return redirect("manage", community.slug)
    return render(request, "manager/settings.html", {"community": community, "form": form, "sizes": sizes})
