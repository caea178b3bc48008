"""Unsubscribe links and their page. A link needs no sign-in, and works until the secret key changes."""

from django.core import signing
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from communities.origin import mail_origin
from oras.models import Notification, UnsubscribedAddress, User

_SALT = "unsubscribe"


def url_for_user(user: User) -> str:
    """Make the link that switches off all of a user's notifications.

    The link holds the time of signing up too, since another user can get the same id after a restore.
    """
    return _url(user=user.pk, joined=user.date_joined.isoformat())


def url_for_address(address_key: int) -> str:
    return _url(address_key=address_key)


@csrf_exempt  # A mail program posts here with no cookie, so the signed token authorises the request.
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def unsubscribe(request: HttpRequest, token: str) -> HttpResponse:
    """Show the unsubscribe page, and unsubscribe on a POST.

    A GET changes nothing, since mail scanners open links. RFC 8058 forbids a redirect after the POST.
    """
    try:
        who = signing.loads(token, salt=_SALT)
    except signing.BadSignature:
        raise Http404 from None
    if (done := request.method == "POST") and "user" in who:
        User.objects.filter(pk=who["user"], date_joined=who["joined"]).update(
            muted_mail=Notification.Kind.values
        )
    elif done:
        UnsubscribedAddress.objects.get_or_create(pk=who["address_key"])
    return render(request, "oras/mail/unsubscribe.html", {"done": done, "has_user": "user" in who})


def _url(**who: int | str) -> str:
    return mail_origin() + reverse("unsubscribe", args=[signing.dumps(who, salt=_SALT)])
