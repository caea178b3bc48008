"""Limits on request bodies. One that is too large is refused by its stated length, before it is read."""

import io
import sys
from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from aggregation.pages.manager.access import managed_by
from communities.imports import uploads

MAX_BODY = 2 * 2**20


class RefuseLargeBodies(MiddlewareMixin):
    """Middleware that answers 413 to a request whose body is too large.

    This runs before the CSRF check, which would save an upload to disk in order to find its token.
    """

    def process_view(self, request: HttpRequest, *args: Any) -> HttpResponse | None:
        stated = str(request.META.get("CONTENT_LENGTH", ""))
        length = int(stated) if stated.isdecimal() else 0
        if length <= MAX_BODY:
            return None
        if _is_managers_upload(request):
            if length <= uploads.MAX_BYTES + MAX_BODY:
                return None
            problem = uploads.size_refusal()
        else:
            problem = _("The request body is larger than %d MiB.") % (MAX_BODY // 2**20)
        if request.path_info.startswith("/api/"):
            return JsonResponse({"detail": problem}, status=413)
        return HttpResponse(problem, "text/plain; charset=utf-8", status=413)


def with_chunked_bodies(application: WSGIApplication) -> WSGIApplication:
    """Wrap a WSGI application so that a chunked POST body is read first, and given a Content-Length.

    Without that header, Django treats the body as empty.
    """

    def measured(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ["REQUEST_METHOD"] == "POST" and not environ.get("CONTENT_LENGTH"):
            body = environ["wsgi.input"].read(MAX_BODY + 1)
            environ["wsgi.input"] = io.BytesIO(body)
            # A longer body is cut off here, so give it a length that even an upload is refused for.
            environ["CONTENT_LENGTH"] = str(len(body) if len(body) <= MAX_BODY else sys.maxsize)
        return application(environ, start_response)

    return measured


def _is_managers_upload(request: HttpRequest) -> bool:
    match = request.resolver_match
    if not match or match.url_name != "manage_import" or not request.user.is_authenticated:
        return False
    return managed_by(request.user).filter(slug=match.kwargs["slug"]).exists()
