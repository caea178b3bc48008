"""The demo's links that sign a visitor in without a password. No other settings or routes include them."""

from collections.abc import Callable

from django.conf import settings
from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from aggregation.pages.tokens import seal
from oras.demo.stories import STORIES
from oras.models import Site, User

MARKETPLACE = "Example Marketplace"


class OpenExamples:
    """Middleware that signs an anonymous visitor in as `agent` when they open an example on the home page."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response
        self.examples = {reverse("result", args=[seal(story.email)]) for story in STORIES}

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path in self.examples and not request.user.is_authenticated:
            _sign_in(request, "agent")
        return self.get_response(request)


def open_marketplace(request: HttpRequest) -> HttpResponse:
    _sign_in(request, "steady")
    site = get_object_or_404(Site, client__name=MARKETPLACE)
    return redirect(f"http://{site.hosts[0]}/")


def open_overview(request: HttpRequest) -> HttpResponse:
    _sign_in(request, "manager")
    return redirect("manage", "shop")


def _sign_in(request: HttpRequest, name: str) -> None:
    if user := User.objects.filter(username=name).first():
        login(request, user, settings.AUTHENTICATION_BACKENDS[0])
