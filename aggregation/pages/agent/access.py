"""What the pages about one ratee share: the ratee is in the path, the configuration in the query string."""

import json
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any
from urllib.parse import urlencode

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from aggregation.models import Profile
from aggregation.pages.presets import PRESETS
from aggregation.pages.tokens import unseal
from aggregation.reputation.log import look_up
from aggregation.reputation.query import BadJson, InvalidQuery, decode, json_object, parse_query
from aggregation.reputation.resolved import Inquiry


class NotShared(Exception):
    """The ratee is unknown, paused or withdrawn."""


def ratee_page(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """The view gets the ratee's identifier as well as its token."""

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
    """The configuration in the link, or else the agent's default profile."""
    if "q" in request.GET:
        try:
            return json_object(decode(request.GET["q"]), "query")
        except BadJson as error:
            raise InvalidQuery("query", str(error)) from None
    if preset := PRESETS.get(request.GET.get("preset", "")):
        return preset.configuration
    default = Profile.objects.filter(owner=request.user.pk, is_default=True).first()
    return default.query if default else {}


def inquire(request: HttpRequest, identifier: str, configuration: Mapping[str, Any]) -> Inquiry:
    [inquiry] = look_up(request.user, [parse_query({**configuration, "ratee": identifier})])
    if inquiry is None:
        raise NotShared
    return inquiry


def query_string(configuration: Mapping[str, Any]) -> str:
    return "?" + urlencode({"q": json.dumps(configuration, separators=(",", ":"))}, safe=":,")
