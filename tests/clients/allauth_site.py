"""A site built on django-allauth. It answers with the seller's `sub` and tokens."""

import os

import django
from django.conf import settings
from django.core.management import call_command
from django.http import JsonResponse
from django.urls import include, path
from django.views.generic import RedirectView

ISSUER, CLIENT_ID, CLIENT_SECRET = (os.environ[name] for name in ("ISSUER", "CLIENT_ID", "CLIENT_SECRET"))

SOCIALACCOUNT_STORE_TOKENS = True
SOCIALACCOUNT_PROVIDERS = {
    "openid_connect": {
        "APPS": [
            {
                "provider_id": "oras",
                "name": "ORAS",
                "client_id": CLIENT_ID,
                "secret": CLIENT_SECRET,
                "settings": {"server_url": ISSUER, "oauth_pkce_enabled": True},
            }
        ]
    }
}

settings.configure(
    SOCIALACCOUNT_STORE_TOKENS=SOCIALACCOUNT_STORE_TOKENS,
    SOCIALACCOUNT_PROVIDERS=SOCIALACCOUNT_PROVIDERS,
    SOCIALACCOUNT_LOGIN_ON_GET=True,
    SECRET_KEY="for tests only",
    DEBUG=True,
    ROOT_URLCONF=__name__,
    LOGIN_REDIRECT_URL="/seller",
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": f"site-{CLIENT_ID}.sqlite3"}},
    INSTALLED_APPS=[
        *(f"django.contrib.{name}" for name in ("auth", "contenttypes", "sessions")),
        *("allauth", "allauth.account", "allauth.socialaccount"),
        "allauth.socialaccount.providers.openid_connect",
    ],
    MIDDLEWARE=[
        "django.contrib.sessions.middleware.SessionMiddleware",
        "django.contrib.auth.middleware.AuthenticationMiddleware",
        "allauth.account.middleware.AccountMiddleware",
    ],
    TEMPLATES=[{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}],
)
django.setup()


def seller(request):
    account = request.user.socialaccount_set.get(provider="oras")
    tokens = account.socialtoken_set.get()
    return JsonResponse(
        {"sub": account.uid, "access_token": tokens.token, "refresh_token": tokens.token_secret}
    )


urlpatterns = [
    path("connect", RedirectView.as_view(url="/accounts/oidc/oras/login/")),
    path("seller", seller),
    path("accounts/", include("allauth.urls")),
]

call_command("migrate", verbosity=0)
call_command("runserver", f"127.0.0.1:{os.environ['PORT']}", "--noreload", "--skip-checks")
