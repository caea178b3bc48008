from django.urls import path
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from aggregation.api import pull, views
from aggregation.api.cors import any_origin

_SCHEMA_FORMATS = [OpenApiJsonRenderer2, OpenApiJsonRenderer, OpenApiYamlRenderer]

urlpatterns = [
    path("reputation", views.Reputation.as_view(), name="api_reputation"),
    path("reputation/batch", views.Batch.as_view(), name="api_batch"),
    path("reputation/history", views.ScoreHistory.as_view(), name="api_history"),
    path("certificates/check", any_origin(views.CheckCertificate.as_view()), name="api_check_certificate"),
    path("communities/<slug:slug>/pull", pull.RequestPull.as_view(), name="api_pull"),
    path("models", any_origin(views.Models.as_view()), name="api_models"),
    path("schema", any_origin(SpectacularAPIView.as_view(renderer_classes=_SCHEMA_FORMATS)), name="schema"),
    path("docs", SpectacularSwaggerSplitView.as_view(), name="api_docs"),
]
