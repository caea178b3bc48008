from django.urls import path
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from aggregation.api import views

_SCHEMA_FORMATS = [OpenApiJsonRenderer2, OpenApiJsonRenderer, OpenApiYamlRenderer]

urlpatterns = [
    path("reputation", views.Reputation.as_view(), name="api_reputation"),
    path("reputation/batch", views.Batch.as_view(), name="api_batch"),
    path("reputation/history", views.ScoreHistory.as_view(), name="api_history"),
    path("certificates/check", views.CheckCertificate.as_view(), name="api_check_certificate"),
    path("models", views.Models.as_view(), name="api_models"),
    path("schema", SpectacularAPIView.as_view(renderer_classes=_SCHEMA_FORMATS), name="schema"),
    path("docs", SpectacularSwaggerSplitView.as_view(), name="api_docs"),
]
