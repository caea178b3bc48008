"""The page on which a manager edits a lookup table, and previews the effect on scores before saving."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from django.contrib import messages
from django.db import transaction
from django.forms import inlineformset_factory
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from aggregation.columns.ratee import RateeRatings, load, load_draft
from aggregation.columns.rules import ScoringTable, rules_of
from aggregation.pages.manager.access import manager_page
from aggregation.reputation.evaluate import default_scorer
from aggregation.reputation.find import sample_accounts
from communities import signals
from communities.lookup_tables.forms import NewScaleForm, OutcomeForm, OutcomeFormSet
from communities.lookup_tables.history import changes_to
from communities.lookup_tables.unmapped import unmapped_values
from communities.models import Community, LookupTable, Outcome

SAMPLE = 500
NOTICEABLE = 0.005

Outcomes: Any = inlineformset_factory(LookupTable, Outcome, OutcomeForm, OutcomeFormSet, max_num=2000)


@dataclass(frozen=True)
class Effect:
    """How an edit of a lookup table would change the default scores of a sample of accounts.

    The figures are totals, so they identify nobody.
    """

    accounts: int
    up: int
    down: int
    gained: int
    lost: int
    before: float | None
    after: float | None
    largest: float


@manager_page
@require_http_methods(["GET", "HEAD", "POST"])
def edit_table(request: HttpRequest, community: Community, kind: str) -> HttpResponse:
    table = get_object_or_404(community.tables, kind=kind)
    unmapped = unmapped_values(table)
    new_scale = NewScaleForm(table, request.POST if "new_scale" in request.POST else None)
    data = request.POST if request.method == "POST" and not new_scale.is_bound else None
    formset = Outcomes(data, instance=table, offered=unmapped)
    form = new_scale if new_scale.is_bound else formset
    if form.is_valid() and ("save" in request.POST or form is new_scale):
        with transaction.atomic():
            form.save()
            signals.audited.send(
                Community, actor=request.user, action="Changed a lookup table", community=community.slug
            )
        messages.success(request, _("The table is saved, and applies from the next score on."))
        return redirect(request.path)
    effect = (
        effect_of(table, ScoringTable(formset.outcomes, community.time_zone)) if formset.is_valid() else None
    )
    context = {
        "community": community,
        "table": table,
        "formset": formset,
        "form": new_scale,
        "unmapped": unmapped,
    }
    return render(request, "manager/table.html", context | {"effect": effect, "changes": changes_to(table)})


def effect_of(table: LookupTable, edited: ScoringTable) -> Effect:
    """Compare the scores of a sample of accounts under the saved lookup table and under the `edited` one.

    The raters' credibility is taken as it is stored, and is not recomputed for the edited table.
    """
    rules = rules_of(table.community_id, table.community.state.settings_revision)
    selections = [
        RateeRatings(rules, [account], None) for account in sample_accounts(table.community_id, SAMPLE)
    ]
    if table.kind == LookupTable.Kind.DETAILED:
        pairs = zip(selections, load(selections), strict=True)
        selections = [
            replace(each, dimension=name) for each, mapped in pairs for name in mapped.dimensions[:1]
        ]
    draft = replace(rules, **{table.kind: edited})  # type: ignore[arg-type]
    score_of = default_scorer()
    before, after = (
        np.array([score_of(mapped.ratings) for mapped in each], float)
        for each in (load(selections), load_draft([replace(each, rules=draft) for each in selections]))
    )
    change = np.nan_to_num(after - before)
    return Effect(
        accounts=len(selections),
        up=int((change >= NOTICEABLE).sum()),
        down=int((change <= -NOTICEABLE).sum()),
        gained=int((np.isnan(before) & ~np.isnan(after)).sum()),
        lost=int((~np.isnan(before) & np.isnan(after)).sum()),
        before=None if np.isnan(before).all() else float(np.nanmean(before)),
        after=None if np.isnan(after).all() else float(np.nanmean(after)),
        largest=float(change[np.abs(change).argmax()]) if selections else 0.0,
    )
