from django.urls import path, re_path

from aggregation.pages.ratee import (
    approving,
    dashboard,
    invitations,
    linking,
    publishing,
    sharing,
    statements,
    unclaimed,
)

urlpatterns = [
    path("", dashboard.dashboard, name="dashboard"),
    path("look-ups/", dashboard.look_ups, name="own_look_ups"),
    path("consent/", dashboard.consent_record, name="consent_record"),
    path("accounts/<int:pk>/", dashboard.own_feedback, name="own_feedback"),
    path("accounts/<int:pk>/accept/", sharing.accept, name="accept_account"),
    path("accounts/<int:pk>/disown/", sharing.disown, name="disown"),
    path("communities/<slug:slug>/link/", linking.start, name="link"),
    path("communities/<slug:slug>/withdraw/", sharing.withdraw, name="withdraw"),
    re_path(
        r"^communities/(?P<slug>[-\w]+)/(?P<action>pause|resume|allow|block)/$",
        sharing.change,
        name="change_sharing",
    ),
    path("communities/allow/", sharing.allow_everywhere, name="allow_everywhere"),
    path("unclaimed/<str:token>/", unclaimed.unclaimed_accounts, name="unclaimed_accounts"),
    path("invitations/<int:pk>/", invitations.own_invitation, name="own_invitation"),
    path("invitations/<str:token>/", invitations.mailed_invitation, name="invitation"),
    path("link/callback/", linking.callback, name="link_callback"),
    path("listing/", approving.change_listing, name="change_listing"),
    path("requests/<slug:link>/", approving.answer_request, name="answer_request"),
    path("requests/<slug:link>/take-back/", approving.take_back_approval, name="take_back_approval"),
    path("public/", publishing.public, name="own_public_profile"),
    path("public/qr-code.png", publishing.qr_code, name="own_qr_code"),
    path("certificates/", publishing.certificates, name="own_certificates"),
    path("certificates/<slug:pk>/revoke/", publishing.revoke, name="revoke_certificate"),
    path("statements/", statements.statements, name="own_statements"),
    path("statements/<int:pk>/remove/", statements.remove, name="remove_statement"),
    path("vouches/<int:pk>/take-back/", statements.take_back, name="take_back_vouch"),
]
