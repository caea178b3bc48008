from contextlib import closing

import pytest

from communities.adapters import ADAPTERS
from communities.adapters.base import Connection, Identity, PartnerError
from tests.communities.adapters.standins.server import Answer, StandIn
from tests.translation import translated

CATALOG = {
    "The service asks for fewer requests.": "Der Dienst will weniger Anfragen.",
    'It said: "%(text)s"': "Er sagte: „%(text)s“",
    "The option %(key)s is not set.": "Die Option %(key)s fehlt.",
    "The application's App ID.": "Die App-ID der Anwendung.",
}


def test_a_failure_is_translated_around_the_services_own_words():
    with (
        StandIn(lambda request: Answer(b'{"error": "Slow down"}', 429)) as service,
        closing(ADAPTERS["oras"](Connection(url=service.url, allow_private=True))) as adapter,
        translated(CATALOG),
        pytest.raises(PartnerError) as caught,
    ):
        adapter.history(Identity("1"), "")
    assert caught.value.args == ("HTTP 429: Der Dienst will weniger Anfragen. Er sagte: „Slow down“",)


def test_an_options_help_is_translated():
    with translated(CATALOG), pytest.raises(PartnerError) as caught:
        ADAPTERS["ebay"](Connection(url="")).option("client_id")
    assert caught.value.args == ("Die Option client_id fehlt. Die App-ID der Anwendung.",)
