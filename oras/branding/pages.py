"""What pages need in order to show the portal's name, logo and colour."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.functional import SimpleLazyObject
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from oras.branding.colours import dark_shades, light_shades
from oras.models import PortalSettings

# Pages link to both files with their version in the query, so a change shows at once.
_cached = cache_control(public=True, max_age=86_400)


def portal_context(request: HttpRequest) -> dict[str, Any]:
    """Give templates the portal's settings as `portal`. They are read only if a template uses them."""
    return {"portal": SimpleLazyObject(PortalSettings.current)}


@require_safe
@_cached
def logo(request: HttpRequest) -> HttpResponse:
    if not (picture := PortalSettings.current().logo):
        raise Http404
    return HttpResponse(bytes(picture), "image/png")


@require_safe
@_cached
def accent_stylesheet(request: HttpRequest) -> HttpResponse:
    """Serve the accent colours as a stylesheet, since the content security policy forbids inline styles."""
    accent = PortalSettings.current().accent_colour
    context = {"light": light_shades(accent), "dark": dark_shades(accent)}
    return render(request, "oras/accent.css", context, "text/css")
