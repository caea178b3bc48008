from django.urls import path

from aggregation.pages.public import certificates, profile, requests

urlpatterns = [
    path("certificates/", certificates.check_certificate, name="check_certificate"),
    path("certificates/<slug:pk>/", certificates.certificate, name="certificate"),
    path("p/<slug:handle>/", profile.public_profile, name="public_profile"),
    path("p/<slug:handle>/badge.svg", profile.badge, name="badge"),
    path("p/<slug:handle>/embed/", profile.embed, name="embed"),
    path("p/<slug:handle>/profile.json", profile.profile_json, name="profile_json"),
    path("prove/", requests.make_request, name="make_request"),
    path("prove/<slug:pk>/", requests.request_page, name="proof_request"),
]
