"""Turning exceptions into the API's error replies, which all have the same shape."""

import logging
from typing import Any

from django.db import OperationalError
from django.utils.translation import gettext as _
from msgspec import Struct
from rest_framework.response import Response
from rest_framework.views import exception_handler

from aggregation.reputation.limits import OverLimit
from aggregation.reputation.query import InvalidQuery

logger = logging.getLogger(__name__)


class Problem(Struct, omit_defaults=True):
    """An error reply. `field` is the path of the value at fault, such as `params.time_weight`."""

    detail: str
    field: str | None = None


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, InvalidQuery):
        return Response(Problem(str(error), error.field), status=400)
    if isinstance(error, OverLimit):
        return Response(Problem(str(error)), status=429, headers={"Retry-After": str(error.retry_after)})
    if isinstance(error, OperationalError):
        logger.error("The database failed", exc_info=error)
        return Response(
            Problem(_("The database is not available.")), status=503, headers={"Retry-After": "5"}
        )
    return exception_handler(error, context)
