from django.conf import settings
from django.contrib import admin
from django.urls import include, path, re_path

from communities.adapters.ebay.deletion import account_deletion
from oras.branding.pages import accent_stylesheet, logo
from oras.branding.preview import profile_preview
from oras.demo.shortcuts import open_marketplace, open_overview
from oras.mail.invitation_page import invitations
from oras.mail.preferences import mail_settings
from oras.mail.unsubscribing import unsubscribe
from oras.monitoring import health, metrics
from oras.users import account, addresses, api_keys, first_admin, sign_in, suggestions
from oras.users.invited_sign_up import InvitedSignUp
from oras.web.notices import notice

admin.site.login = sign_in.admin_login  # type: ignore[method-assign]

urlpatterns = [
    path("api/v1/", include("aggregation.api.urls")),  # First, since patterns are tried in order.
    path("", include("oras.sites.urls")),
    path("", include("aggregation.pages.agent.urls")),
    path("", include("aggregation.pages.public.urls")),
    path("me/", include("aggregation.pages.ratee.urls")),
    path("me/export.json", account.export_json, name="export"),
    path("me/export.csv", account.export_csv, name="export_csv"),
    path("me/delete/", account.delete, name="delete_account"),
    path("me/invitations/<str:token>/sign-up/", InvitedSignUp.as_view(), name="invited_sign_up"),
    path("owners/", suggestions.for_owners, name="for_owners"),
    path("suggest/", suggestions.suggest, name="suggest_community"),
    path("suggest/<int:pk>/remove/", suggestions.remove, name="remove_suggestion"),
    path("manage/<slug:slug>/invitations/", invitations, name="manage_invitations"),
    path("manage/", include("aggregation.pages.manager.urls")),
    re_path(
        r"^accounts/confirm-email/(?P<key>[-:\w]+)/$",
        addresses.confirm_own_email,
        name="account_confirm_email",
    ),
    path("accounts/notifications/", mail_settings, name="mail_settings"),
    path("accounts/", include("allauth.urls")),
    path("unsubscribe/<str:token>/", unsubscribe, name="unsubscribe"),
    path("keys/", api_keys.api_keys, name="api_keys"),
    path("keys/<int:pk>/revoke/", api_keys.revoke, name="revoke_api_key"),
    path("terms/", notice, {"field": "terms"}, name="terms"),
    path("privacy/", notice, {"field": "privacy_notice"}, name="privacy"),
    path("contact/", notice, {"field": "contact"}, name="contact"),
    path("logo.png", logo, name="logo"),
    path("accent.css", accent_stylesheet, name="accent_stylesheet"),
    path("p/<slug:handle>/preview.png", profile_preview, name="profile_preview"),
    path("first-admin/<str:token>/", first_admin.first_admin, name="first_admin"),
    path("admin/", admin.site.urls),
    path("ebay/<slug:slug>/account-deletion/", account_deletion, name="ebay_deletion"),
    path("healthz", health.alive, name="healthz"),
    path("readyz", health.ready, name="readyz"),
    path("metrics", metrics.scrape, name="metrics"),
]
if settings.ORAS_DEMO:
    urlpatterns.append(path("demo/marketplace/", open_marketplace, name="demo_marketplace"))
    urlpatterns.append(path("demo/overview/", open_overview, name="demo_overview"))
