"""The decorator of the pages under "My reputation"."""

from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache

from communities.consent.addresses import ratee_of


def own_page(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Decorate a view of the user's own data: require a sign-in, and pass the view the user's `Ratee`.

    The view must fetch all other rows through that ratee, so that it cannot reach another person's data.
    """

    @login_required
    @never_cache
    @wraps(view)
    def wrapped(request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return view(request, ratee_of(cast(int, request.user.pk)), **kwargs)

    return wrapped
