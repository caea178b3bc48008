from django.urls import path
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from oras import urls


class Nothing(APIView):
    """The baseline: an authenticated endpoint that does nothing but send its body back."""

    def post(self, request: Request) -> Response:
        return Response(request.data)


urlpatterns = [path("api/v1/nothing", Nothing.as_view()), *urls.urlpatterns]
