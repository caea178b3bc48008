"""Reading the query from the URL of a page about a ratee, and looking that ratee up.

The ratee's identifier is an encrypted token in the path. The rest of the query is JSON in `?q=`.
"""

import json
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any
from urllib.parse import urlencode

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from aggregation.models import SavedQuery
from aggregation.pages.presets import PRESETS
from aggregation.pages.tokens import unseal
from aggregation.reputation import look_up
from aggregation.reputation.query import BadJson, InvalidQuery, Query, decode, json_object, parse_query
from aggregation.reputation.resolved import ResolvedQuery, Viewer
from aggregation.reputation.saved import up_to_date


class NotShared(Exception):
    """Raised when the ratee is unknown, unlisted, paused or withdrawn. The page does not say which."""


def ratee_page(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Decorate a page about one ratee: require sign-in, decrypt the token and show errors as pages."""

    @login_required
    @never_cache
    @wraps(view)
    def wrapped(request: HttpRequest, token: str, **kwargs: Any) -> HttpResponse:
        try:
            identifier = unseal(token)
            if identifier is None:
                raise NotShared
            return view(request, token, identifier, **kwargs)
        except NotShared:
            return render(request, "agent/not_shared.html", status=404)
        except InvalidQuery as problem:
            return render(request, "agent/bad_query.html", {"problem": problem, "token": token}, status=400)

    return wrapped


def requested(request: HttpRequest) -> dict[str, Any]:
    """Return the query that the request asks for, as an unvalidated dict without a ratee.

    The query comes from `?q=`, else from `?preset=`, else from the user's default saved query.
    """
    if "q" in request.GET:
        try:
            return json_object(decode(request.GET["q"]), "query")
        except BadJson as error:
            raise InvalidQuery("query", str(error)) from None
    if preset := PRESETS.get(request.GET.get("preset", "")):
        return preset.query
    default = SavedQuery.objects.filter(owner=request.user.pk, is_default=True).first()
    return up_to_date(default.query) if default else {}


def page_query(raw_query: Mapping[str, Any], identifier: str) -> Query:
    """Parse a page's query about the ratee `identifier`, always with the verdict switched on.

    Otherwise a ratee could pass on a link that hides their verdict.
    """
    return parse_query({**raw_query, "ratee": identifier, "verdict": True})


def look_up_or_404(request: HttpRequest, identifier: str, raw_query: Mapping[str, Any]) -> ResolvedQuery:
    [resolved] = look_up([page_query(raw_query, identifier)], Viewer(user_id=request.user.pk))
    if resolved is None:
        raise NotShared
    return resolved


def query_string(raw_query: Mapping[str, Any]) -> str:
    return "?" + urlencode({"q": json.dumps(raw_query, separators=(",", ":"))}, safe=":,")
