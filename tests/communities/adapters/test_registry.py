import pytest

from communities.adapters import ADAPTERS
from communities.adapters.base import Connection, Identity, PartnerError
from communities.lookup_tables.scales import parse_scale
from tests.communities.adapters.standins.server import Answer, StandIn
from tests.portal import add_community

ANSWERS = [
    {},
    [],
    {"items": 1, "results": 1, "user_actions": 1},
    b"",
    Answer(b"<html>", 502),
    Answer(b"", 429),
]


@pytest.mark.parametrize("name", ADAPTERS)
def test_no_broken_reply_looks_like_an_empty_history(name):
    for answer in ANSWERS:
        with StandIn(lambda request, answer=answer: answer) as service:
            options = {"client_id": "app", "identity_url": service.url}
            adapter = ADAPTERS[name](
                Connection(url=service.url, token="key", options=options, allow_private=True)
            )
            with pytest.raises(PartnerError) as caught:
                adapter.history(Identity("1", "ann", {"refresh_token": "r"}), "")
        assert service.requests
        assert not caught.value.permanent


@pytest.mark.parametrize("name", sorted(ADAPTERS.keys() - {"oras"}))
def test_each_service_brings_a_lookup_table(name):
    assert {0.0, 1.0} <= {row.value for row in parse_scale(ADAPTERS[name].default_scale)}


@pytest.mark.parametrize("name", ADAPTERS)
def test_a_new_community_is_restricted_where_the_services_terms_ask_for_it(db, name):
    assert add_community("new", url="http://127.0.0.1:9", adapter=name).restricted == (
        name in ("ebay", "etsy")
    )
