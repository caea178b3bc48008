"""The decorator of the pages under "My reputation"."""

from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache

from communities.consent.addresses import ratee_of


def own_page(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Require a sign-in, and pass the user's ratee. A view must reach all other rows through that ratee."""

    @login_required
    @never_cache
    @wraps(view)
    def wrapped(request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return view(request, ratee_of(cast(int, request.user.pk)), **kwargs)

    return wrapped
