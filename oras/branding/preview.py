"""The view that serves a public profile's link preview: a picture with the portal's logo and colour."""

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from aggregation.pages.public.live import profile_proof
from aggregation.pages.public.profile import ANY_ORIGIN, NOT_INDEXED
from oras.models import PortalSettings


@never_cache
@require_safe
def profile_preview(request: HttpRequest, handle: str) -> HttpResponse:
    from aggregation.pages.public.pictures import Preview, preview_png  # Pillow is loaded only when needed.

    if not (proof := profile_proof(handle)):
        raise Http404
    glance, portal = proof["glance"], PortalSettings.current()
    preview = Preview(
        portal=portal.name,
        accent=portal.accent_colour,
        logo=bytes(portal.logo),
        handle=proof["profile"].handle,
        verdict=glance.verdict,
        colour=glance.colour,
        dated=glance.dated,
        counts=glance.counts,
        footnote=glance.footnote,
    )
    return HttpResponse(preview_png(preview), "image/png", headers=ANY_ORIGIN | NOT_INDEXED)
