"""The documented queries, through a package that openapi-python-client generates from the schema."""

import json
import os

from oras_client import AuthenticatedClient
from oras_client.api.me import site_reputation
from oras_client.api.reputation import reputation
from oras_client.models import SiteQuery
from oras_client.models.query import Query
from oras_client.models.query_oras import QueryOras

ISSUER, ACCESS_TOKEN = os.environ["ISSUER"], os.environ["ACCESS_TOKEN"]

result = site_reputation.sync(client=AuthenticatedClient(ISSUER, ACCESS_TOKEN), body=SiteQuery())
assert SiteQuery().to_dict() == {}, "It would override the defaults that the portal's admin has set."

query = Query(ratee=os.environ["RATEE"], params=QueryOras(time_weight=0, size_weight=0))
score = reputation.sync(client=AuthenticatedClient(ISSUER, os.environ["API_KEY"]), body=query).score
print(
    json.dumps(
        {"count": result.count, "low": result.interval[0], "level": result.verdict.level, "score": score}
    )
)
