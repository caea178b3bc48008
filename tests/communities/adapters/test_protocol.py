import pytest

from communities.adapters import ADAPTERS, DEFAULT_ADAPTER
from communities.adapters.base import Connection, Identity, Page, PartnerError
from tests.communities.adapters.standins.server import StandIn


def history(answer):
    with StandIn(lambda request: answer) as partner:
        connection = Connection(url=partner.url + "/v1/", token="secret", allow_private=True)
        return ADAPTERS[DEFAULT_ADAPTER](connection).history(Identity("a&b=c #é"), "x+/="), partner.requests


def test_the_request_carries_token_cursor_limit_and_member_as_given():
    page, [request] = history({"items": [7], "cursor": "next", "more": True, "restarted": True, "extra": 1})
    assert page == Page([7], "next", more=True, restarted=True)
    assert request.path == "/v1/feedback"
    assert request.query == {"cursor": "x+/=", "limit": "1000", "member": "a&b=c #é"}
    assert request.headers["Authorization"] == "Bearer secret"


def test_a_last_page_without_a_cursor_keeps_the_place():
    assert history({"items": [], "cursor": None, "more": False})[0].cursor == "x+/="


@pytest.mark.parametrize(
    "change",
    [
        {"items": None},
        {"items": {}},
        {"more": "no"},
        *({"cursor": c} for c in (None, "", 5, "\0", "x" * 5000)),
    ],
)
def test_a_page_of_the_wrong_shape_names_the_field(change):
    with pytest.raises(PartnerError, match=next(iter(change))):
        history({"items": [], "cursor": "next", "more": True} | change)
