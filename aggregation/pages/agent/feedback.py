"""The page that lists a ratee's ratings in one community."""

from collections.abc import Iterable
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from aggregation.columns.rules import CommunityRules
from aggregation.disputes.marks import marks_of
from aggregation.pages.agent.access import NotShared, look_up_or_404, query_string, ratee_page, requested
from aggregation.pages.agent.feedback_filter import FeedbackFilter
from aggregation.scoring.ratings import DAY
from communities.feedback.pseudonyms import pseudonyms
from communities.models import Feedback

PER_PAGE = 50


@ratee_page
@require_safe
def feedback(request: HttpRequest, token: str, identifier: str, slug: str) -> HttpResponse:
    raw_query = requested(request)
    resolved = look_up_or_404(request, identifier, raw_query)
    part = next((each for each in resolved.parts if each.slug == slug and each.accounts), None)
    if part is None:
        raise NotShared
    # The whole of `as_of`'s day is listed, so that trying several times cannot reveal a rating's time.
    end = (resolved.as_of.timestamp() // DAY + 1) * DAY
    rows = Feedback.objects.filter(account__in=[a.id for a in part.accounts], time__lt=end, held_at=None)
    context = {"token": token, "ratee": identifier, "link": query_string(raw_query)}
    own = [account.key for account in part.accounts]
    return render(request, "agent/feedback.html", context | feedback_page(request, rows, part.rules, own))


def feedback_page(
    request: HttpRequest, rows: Any, rules: CommunityRules, own_keys: Iterable[int]
) -> dict[str, Any]:
    """Build the template context for a list of ratings, filtered and paginated as the request asks.

    `rows` is a queryset of Feedback. `own_keys` are the ratee's member keys, which mark ratings that they
    gave to themselves.
    """
    filter_form = FeedbackFilter(rules.overall, request.GET)
    rows = filter_form.narrow(rows).order_by("-time", "-pk").prefetch_related("community")
    page = Paginator(rows, PER_PAGE).get_page(request.GET.get("page"))
    pseudonym, own = pseudonyms(rules.community), set(own_keys)
    entries = []
    for row, marks in zip(page, marks_of(page), strict=True):
        entries.append(
            {
                "row": row,
                "marks": marks,
                "outcome": rules.overall.outcome(row.value, row.time),
                "rater": pseudonym(row),
                "own": row.rater_key in own,
                "dimensions": sorted((row.dimensions or {}).items()),
            }
        )
    return {"community": rules.community, "page": page, "entries": entries, "filter_form": filter_form}
