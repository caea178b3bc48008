"""Every refusal has one shape."""

from typing import Any

from msgspec import Struct
from rest_framework.response import Response
from rest_framework.views import exception_handler

from aggregation.limits import OverLimit
from aggregation.query import InvalidQuery


class Problem(Struct, omit_defaults=True):
    """`field` is the path of the value at fault, such as `params.time_weight`."""

    detail: str
    field: str | None = None


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, InvalidQuery):
        return Response(Problem(str(error), error.field), status=400)
    if isinstance(error, OverLimit):
        return Response(Problem(str(error)), status=429, headers={"Retry-After": str(error.retry_after)})
    return exception_handler(error, context)
