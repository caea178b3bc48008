"""Deciding who may open a community's pages: its managers, and admins."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.cache import never_cache

from communities.models import Community

Response = TypeVar("Response", bound=HttpResponseBase)


def managed_by(user: Any) -> QuerySet[Community]:
    communities = Community.objects.select_related("state")
    return communities if user.has_perm("communities.change_community") else communities.filter(managers=user)


def manager_page(view: Callable[..., Response]) -> Callable[..., Response]:
    """Restrict a view to the managers of the community in its URL, and pass it that community.

    The view should fetch everything else through the community, so that it cannot reach another's data.
    """

    @login_required
    @never_cache
    @wraps(view)
    def wrapped(request: HttpRequest, slug: str, **kwargs: Any) -> Response:
        community = managed_by(request.user).filter(slug=slug).first()
        if community is None:
            raise PermissionDenied
        return view(request, community, **kwargs)

    return wrapped
