"""The schemas of requests and replies in the OpenAPI document.

They are generated from the declarations that validate queries and define results.
"""

import json
from typing import Any

import msgspec
from django.utils import translation
from drf_spectacular.utils import OpenApiResponse

from aggregation.api.errors import Problem
from aggregation.api.replies import ModelInfo, NotFound
from aggregation.proof.certificates import Check
from aggregation.reputation import query
from aggregation.reputation.history import History
from aggregation.reputation.result import Result
from aggregation.scoring import MODELS, Filters
from aggregation.scoring.combine import COMBINE
from aggregation.scoring.params import declared
from communities.feedback.records import MAX_VALUE

Schema = dict[str, Any]

_REFUSALS = {
    400: "The request is not valid.",
    401: "The key or token is missing, unknown or revoked.",
    403: "This user may not look people up yet.",
    404: "The ratee is unknown, paused or withdrawn.",
    413: "The request body is larger than 2 MiB.",
    415: "The request body is not JSON.",
    429: "Too many requests. `Retry-After` says how long to wait.",
    503: "The database is not available. Try again.",
}


def ref(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def closed(properties: Schema, *required: str) -> Schema:
    return {
        "type": "object",
        "properties": properties,
        "required": list(required),
        "additionalProperties": False,
    }


def replies(success: Schema, *refusals: int, status: int = 200) -> dict[int, Any]:
    return {status: success} | {
        code: OpenApiResponse(ref("Problem"), _REFUSALS[code]) for code in (*refusals, 503)
    }


def params_schema(params: type) -> dict[str, Schema]:
    return {name: param.schema() for name, param in declared(params).items()}


@translation.override(None)
def add_components(result: Schema, **kwargs: Any) -> Schema:
    """Add the schemas of queries, results and errors to the OpenAPI document.

    They are always in English, since the rest of the document comes from English docstrings.
    """
    _, components = msgspec.json.schema_components(
        [Result, History, Check, NotFound, ModelInfo, Problem], ref_template=ref("{name}")["$ref"]
    )
    for name in "Result", "History":
        components[name]["properties"]["query"] = ref("Query")
    components.update(Query=_query_schema(), SiteQuery=_site_query_schema())
    result.setdefault("components", {}).setdefault("schemas", {}).update(
        {name: _for_generators(schema) for name, schema in components.items()}
    )
    return result


def _for_generators(schema: Schema) -> Schema:
    """Rewrite a schema to avoid the JSON Schema features that common client generators get wrong.

    The new schema accepts the same values.
    """
    schema = dict(schema)
    # openapi-typescript makes a property with a default required. openapi-python-client sends the default,
    # which would override the one that the portal's admin has set.
    if (default := schema.pop("default", None)) is not None:
        schema["description"] = f"{schema.get('description', '')} Default: {json.dumps(default)}.".lstrip()
    if schema.get("items") is False:
        del schema["items"]  # openapi-python-client refuses the document. `maxItems` says the same.
    if schema.get("type") == "object" and "properties" not in schema:
        schema.setdefault("additionalProperties", True)  # Else openapi-typescript allows no key at all.
    if "properties" in schema:
        schema["properties"] = {name: _for_generators(each) for name, each in schema["properties"].items()}
    if "anyOf" in schema:
        schema["anyOf"] = list(map(_for_generators, schema["anyOf"]))
    for key in "items", "additionalProperties":
        if isinstance(schema.get(key), dict):
            schema[key] = _for_generators(schema[key])
    return schema


def _site_query_schema() -> Schema:
    properties = _query_schema()["properties"]
    return closed({name: each for name, each in properties.items() if name != "ratee"}) | {"examples": [{}]}


def _query_schema() -> Schema:
    values = {"type": "object", "additionalProperties": query.VALUE.schema(), "description": "By outcome."}
    properties = {
        "ratee": {
            "type": "string",
            "minLength": 1,
            "maxLength": query.MAX_RATEE,
            "description": "An e-mail address, or SLUG:MEMBER-ID.",
        },
        "model": query.MODEL.schema(),
        "as_of": {"type": ["string", "null"], "format": "date-time", "description": "Default: now."},
        "communities": {
            "type": "object",
            "maxProperties": query.MAX_COMMUNITIES,
            "additionalProperties": closed({"weight": query.WEIGHT.schema(), "values": values}),
            "description": "By slug. A community that is not named keeps its default weight.",
        },
        "role": query.ROLE.schema(),
        "amount": query.AMOUNT.schema(),
        "dimension": {
            "type": ["string", "null"],
            "maxLength": MAX_VALUE,
            "description": "A detailed rating.",
        },
        "params": {
            "anyOf": [
                closed(params_schema(model.params)) | {"title": name} for name, model in MODELS.items()
            ],
            "description": "The parameters of the chosen model.",
        },
        "filters": closed(params_schema(Filters)),
        "combine": COMBINE.schema(),
        "verdict": query.VERDICT.schema(),
    }
    return closed(properties, "ratee") | {"examples": [{"ratee": "alex@example.com"}]}
