from allauth.account.decorators import secure_admin_login
from django.contrib import admin
from django.urls import include, path, re_path

from oras.monitoring import health, metrics
from oras.users import account, api_keys, sign_in

admin.site.login = secure_admin_login(admin.site.login)  # type: ignore[method-assign]

urlpatterns = [
    path("", include("aggregation.pages.agent.urls")),
    path("api/v1/", include("aggregation.api.urls")),
    path("", include("aggregation.pages.public.urls")),
    path("me/", include("aggregation.pages.ratee.urls")),
    path("me/export.json", account.export_json, name="export"),
    path("me/export.csv", account.export_csv, name="export_csv"),
    path("me/delete/", account.delete, name="delete_account"),
    path("manage/", include("aggregation.pages.manager.urls")),
    re_path(
        r"^accounts/confirm-email/(?P<key>[-:\w]+)/$", sign_in.confirm_own_email, name="account_confirm_email"
    ),
    path("accounts/", include("allauth.urls")),
    path("keys/", api_keys.api_keys, name="api_keys"),
    path("keys/<int:pk>/revoke/", api_keys.revoke, name="revoke_api_key"),
    path("admin/", admin.site.urls),
    path("healthz", health.alive, name="healthz"),
    path("readyz", health.ready, name="readyz"),
    path("metrics", metrics.scrape, name="metrics"),
]
