from django.urls import path

from aggregation.pages.public import views

urlpatterns = [
    path(".well-known/jwks.json", views.jwks, name="jwks"),
    path("certificates/", views.check_certificate, name="check_certificate"),
    path("certificates/<slug:pk>/", views.certificate, name="certificate"),
    path("p/<slug:handle>/", views.public_profile, name="public_profile"),
    path("p/<slug:handle>/badge.svg", views.badge, name="badge"),
]
