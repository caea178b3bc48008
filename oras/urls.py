from allauth.account.decorators import secure_admin_login
from django.contrib import admin
from django.urls import include, path

from oras import api_keys, health

admin.site.login = secure_admin_login(admin.site.login)  # type: ignore[method-assign]

urlpatterns = [
    path("", include("aggregation.pages.urls")),
    path("api/v1/", include("aggregation.api.urls")),
    path("accounts/", include("allauth.urls")),
    path("keys/", api_keys.api_keys, name="api_keys"),
    path("keys/<int:pk>/revoke/", api_keys.revoke, name="revoke_api_key"),
    path("admin/", admin.site.urls),
    path("healthz", health.alive, name="healthz"),
]
