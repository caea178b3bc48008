from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from aggregation.api.replies import ModelInfo, NotFound
from aggregation.api.schema import closed, params_schema, ref, replies
from aggregation.proof.certificates import check
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.history import histories
from aggregation.reputation.query import InvalidQuery, json_object, parse_query, within
from aggregation.reputation.resolve import default_params
from aggregation.reputation.resolved import ResolvedQuery, Viewer
from aggregation.reputation.result import NOT_FOUND
from aggregation.scoring import MODELS

MAX_BATCH = 1_000
JSON = "application/json"
QUERY_REFUSALS = 400, 401, 403, 413, 415, 429


def look_up_or_404(request: Request) -> ResolvedQuery:
    [resolved] = look_up([parse_query(request.data)], Viewer(user_id=request.user.pk))
    if resolved is None:
        raise exceptions.NotFound(_(NOT_FOUND))
    return resolved


class Reputation(APIView):
    @extend_schema(
        operation_id="reputation",
        request={JSON: ref("Query")},
        responses=replies(ref("Result"), 404, *QUERY_REFUSALS),
    )
    def post(self, request: Request) -> Response:
        """Look up a ratee (a rated person), and return their score in each community and over all of them."""
        return Response(evaluate(look_up_or_404(request)))


class ScoreHistory(APIView):
    @extend_schema(
        operation_id="history",
        request={JSON: ref("Query")},
        responses=replies(ref("History"), 404, *QUERY_REFUSALS),
    )
    def post(self, request: Request) -> Response:
        """Return the history of a ratee's score in each community, up to the query's `as_of` date."""
        return Response(histories(look_up_or_404(request)))


class Batch(APIView):
    @extend_schema(
        operation_id="batch",
        request={
            JSON: closed(
                {"queries": {"type": "array", "items": ref("Query"), "maxItems": MAX_BATCH}}, "queries"
            )
        },
        responses=replies(
            closed(
                {"results": {"type": "array", "items": {"oneOf": [ref("Result"), ref("NotFound")]}}},
                "results",
            ),
            *QUERY_REFUSALS,
        ),
    )
    def post(self, request: Request) -> Response:
        """Answer many queries, in order. If one is not valid, the whole batch is refused."""
        given = json_object(request.data, "body", ("queries",), prefix="").get("queries")
        if not isinstance(given, list) or len(given) > MAX_BATCH:
            problem = _("must be a list of at most %(most)s queries")
            raise InvalidQuery("queries", problem % {"most": f"{MAX_BATCH:,}"})
        queries = []
        for place, data in enumerate(given):
            with within(f"queries.{place}."):
                queries.append(parse_query(data))
        results = [
            evaluate(resolved)
            if resolved
            else NotFound(ratee=query.ratee, status="not_found", detail=_(NOT_FOUND))
            for query, resolved in zip(
                queries, look_up(queries, Viewer(user_id=request.user.pk), prefix="queries.{}."), strict=True
            )
        ]
        return Response({"results": results})


class CheckCertificate(APIView):
    authentication_classes = []
    permission_classes = [AllowAny]

    @extend_schema(
        operation_id="check_certificate",
        request={JSON: closed({"certificate": {"type": "string"}}, "certificate")},
        responses=replies(ref("Check"), 400, 413, 415),
    )
    def post(self, request: Request) -> Response:
        """Check that this portal signed a certificate, and that it is not expired, suspended or revoked."""
        token = json_object(request.data, "body", ("certificate",), prefix="").get("certificate")
        if not isinstance(token, str):
            raise InvalidQuery("certificate", _("must be the certificate's text"))
        return Response(check(token))


class Models(APIView):
    authentication_classes = []
    permission_classes = [AllowAny]

    @extend_schema(operation_id="models", responses=replies({"type": "array", "items": ref("ModelInfo")}))
    def get(self, request: Request) -> Response:
        """The reputation models and their parameters."""
        defaults, models = default_params(), []
        for name, model in MODELS.items():
            params = params_schema(model.params)
            for param, value in defaults.get(name, {}).items():
                params[param]["default"] = value
            models.append(
                ModelInfo(
                    name=name,
                    title=_(model.title),
                    summary=_(model.summary),
                    personal=model.personal,
                    version=model.version,
                    params=params,
                )
            )
        return Response(models)
