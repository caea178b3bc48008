"""The managers' overview of a community: who needs attention, ratings by month, and the list of members."""

from collections.abc import Iterator
from typing import Any, get_args
from unicodedata import normalize

from django import forms
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from aggregation.columns.store import AccountVersion
from aggregation.models import Overview
from aggregation.overview.consent import recount_consent
from aggregation.overview.members import listed_accounts, needing_attention
from aggregation.overview.months import Month, MonthlyTally
from aggregation.overview.refresh import SMALL, open_overview
from aggregation.overview.verdicts import MemberJudge
from aggregation.pages.agent.feedback import feedback_page
from aggregation.pages.manager.access import manager_page
from aggregation.pages.manager.health import health_page
from aggregation.pages.manager.months_chart import MonthsChart
from aggregation.pages.spreadsheet import csv_lines
from aggregation.scoring.verdict import Level
from aggregation.tasks import refresh_overview
from aggregation.templatetags.figures import level_name
from communities.feedback.records import MAX_ID
from communities.jobs.enqueue import enqueue
from communities.models import Account, Community
from communities.models.invitations import INVITATION_PERIOD
from communities.pull.health import health

MOST_URGENT, PER_PAGE = 8, 20
CSV_COLUMNS = "member", "name", "verdict", "chance", "ratings", "complaints", "last_rated", "attention"


class MemberFilter(forms.Form):
    search = forms.CharField(label=_("Id, name or address"), required=False, max_length=MAX_ID)
    show = forms.ChoiceField(
        label=_("Show"),
        required=False,
        choices=[
            ("", _("Everyone")),
            ("attention", _("Needs attention")),
            *((level, level_name(level)) for level in get_args(Level)),
        ],
    )

    def members(self, community: Community) -> QuerySet[Account]:
        accounts = listed_accounts(community.pk).filter(verdict__isnull=False).select_related("verdict")
        if not self.is_valid():
            return accounts.none()
        if text := self.cleaned_data["search"]:
            matches = Q()
            for spelling in {normalize(form, text) for form in ("NFC", "NFD")}:
                for field in "member_id", "name", "email":
                    matches |= Q(**{f"{field}__icontains": spelling})
            accounts = accounts.filter(matches)
        if (show := self.cleaned_data["show"]) == "attention":
            return accounts.filter(verdict__priority__isnull=False).order_by("verdict__priority", "pk")
        return (accounts.filter(verdict__level=show) if show else accounts).order_by("member_id")


@manager_page
@require_safe
def overview(request: HttpRequest, community: Community) -> HttpResponse:
    if not community.supplied_by_managers:
        return health_page(request, community.slug)
    stored, current = _open(community)
    form = MemberFilter(request.GET)
    paginator = Paginator(form.members(community), PER_PAGE)
    if not form.has_changed():
        paginator.count = stored.members  # Counting would take longer than the rest of the page.
    levels = [(level, stored.levels.get(level, 0)) for level in get_args(Level)]
    small = bool(stored.refreshed_at) and stored.members <= SMALL
    context = {
        "community": community,
        "counts": recount_consent(community) if small else stored.consent,
        "counts_may_lag": not small,
        "days_to_invite": INVITATION_PERIOD.days,
        "overview": stored,
        "current": current,
        "health": health(community.state),
        "urgent": needing_attention(community.pk)[:MOST_URGENT],
        "chart": MonthsChart.of([Month(*each) for each in stored.months]),
        "levels": [(level, count, count / max(1, stored.members)) for level, count in levels],
        "form": form,
        "page": paginator.get_page(request.GET.get("page")),
    }
    response = render(request, "manager/overview.html", context)
    if not stored.refreshed_at:
        response["Refresh"] = "5"
    return response


@manager_page
@require_safe
def export_members(request: HttpRequest, community: Community) -> HttpResponseBase:
    """Download the members that match the overview's filter, with their verdicts, as CSV.

    Until the verdicts have been computed for the first time, this redirects to the overview.
    """
    if not community.supplied_by_managers:
        raise Http404
    if not _open(community)[0].refreshed_at:
        return redirect("manage", community.slug)
    lines = csv_lines(CSV_COLUMNS, _rows(MemberFilter(request.GET).members(community)))
    headers = {"Content-Disposition": f'attachment; filename="{community.slug}-members.csv"'}
    return StreamingHttpResponse(lines, content_type="text/csv; charset=utf-8", headers=headers)


@manager_page
@require_safe
def member(request: HttpRequest, community: Community, pk: int) -> HttpResponse:
    if not community.supplied_by_managers:
        raise Http404
    account = get_object_or_404(listed_accounts(community.pk), pk=pk)
    judge, tally = MemberJudge(community.state, timezone.now().timestamp()), MonthlyTally(community.time_zone)
    [judged] = judge.judge([AccountVersion(account.pk, account.key, account.revision, account.rewritten)])
    tally.add([judged.ratings])
    context = {"account": account, "verdict": judged.verdict, "chart": MonthsChart.of(tally.months())}
    context |= feedback_page(request, account.feedback.filter(held_at=None), judge.rules, [account.key])
    return render(request, "manager/member.html", context | {"community": community})


def _open(community: Community) -> tuple[Overview, bool]:
    stored, current = open_overview(community.pk)
    if not current:
        enqueue(refresh_overview, community.pk)
    return stored, current


def _rows(accounts: QuerySet[Account]) -> Iterator[list[Any]]:
    for account in accounts.iterator():
        verdict = account.verdict
        chance = None if verdict.chance is None else round(verdict.chance, 3)
        figures = verdict.count, verdict.complaints, verdict.last_rated_on
        yield [account.member_id, account.name, verdict.level, chance, *figures, verdict.concern]
