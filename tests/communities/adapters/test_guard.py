import socket
import threading

import httpcore
import pytest

from communities.adapters import check_url
from communities.adapters.base import PartnerError
from tests.communities.adapters.fake_network import PUBLIC, FakeSockets, http

PRIVATE = [
    *("127.0.0.1", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1", "100.64.0.1", "0.0.0.0"),
    *("192.0.0.8", "198.18.0.1", "224.0.0.1", "240.0.0.1", "255.255.255.255"),
    *("::1", "::", "fe80::1", "fc00::1", "fec0::1", "ff02::1", "2001:db8::1"),
    *("::ffff:10.0.0.1", "::10.0.0.1", "64:ff9b::10.0.0.1", "64:ff9b:1::1", "2002:a00:1::", "2001::1"),
]


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    for name in ("socket", "getaddrinfo"):
        monkeypatch.setattr(socket, name, lambda *_, **__: pytest.fail("The network was used."))


@pytest.mark.parametrize("address", PRIVATE)
def test_a_name_with_any_private_address_is_refused_before_connecting(address):
    sockets = FakeSockets(http())
    with pytest.raises(PartnerError, match="--allow-private") as caught:
        sockets.get(addresses=[PUBLIC, address])
    assert caught.value.permanent
    assert sockets.connected == []


@pytest.mark.parametrize(
    "host", [*PRIVATE, "localhost", "LOCALHOST.", "a.localhost", "2130706433", "0x7f.1", "127.1", "10.0.0.1."]
)
def test_a_private_host_is_refused_on_sight_unless_allowed(host):
    url = f"https://[{host}]/" if ":" in host else f"https://{host}/"
    with pytest.raises(PartnerError, match="--allow-private"):
        check_url(url, False)
    check_url(url, True)


def test_plain_http_needs_the_allowance():
    with pytest.raises(PartnerError, match="--allow-private"):
        FakeSockets().get("http://shop.example")
    sockets = FakeSockets(http())
    sockets.get("http://shop.example", addresses=["10.0.0.1"], allow_private=True)
    assert sockets.connected == [("10.0.0.1", 80)]


@pytest.mark.parametrize(
    "url",
    [
        *("", "shop.example", "ftp://shop.example", "https://", "https://[::1", "https://a b/"),
        *("https://shop.example:99999", "https://shop.example/\n", "https://ann:hunter2@shop.example"),
    ],
)
def test_a_malformed_url_is_refused_without_being_quoted(url):
    with pytest.raises(PartnerError, match="URL") as caught:
        check_url(url, True)
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize("address", [PUBLIC, "2606:2800:220:1::1", f"64:ff9b::{PUBLIC}"])
def test_it_connects_to_the_checked_address_under_the_urls_name(address, monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", "http://proxy.example:3128")
    answers = iter([[address], ["127.0.0.1"]])
    sockets = FakeSockets(http())
    sockets.get(resolver=lambda host, port: next(answers))
    assert sockets.connected == [(address, 443)]
    assert sockets.tls_names == ["shop.example"]
    assert sockets.sent.startswith(
        b"GET /oras/feedback?member=ann%40example.com HTTP/1.1\r\nHost: shop.example\r\n"
    )


def test_a_name_that_turns_private_is_refused_on_the_next_connection():
    answers = iter([[PUBLIC], ["127.0.0.1"]])
    sockets = FakeSockets(http(status=302, location="/moved"), http())
    with pytest.raises(PartnerError, match="private"):
        sockets.get(resolver=lambda host, port: next(answers))
    assert sockets.connected == [(PUBLIC, 443)]


def test_the_next_address_is_tried_when_one_is_down():
    sockets = FakeSockets(httpcore.ConnectError(), http(b'{"a": 1}'))
    assert sockets.get(addresses=["2606:2800:220:1::1", PUBLIC]) == {"a": 1}


def test_an_unknown_name_is_named_as_the_cause():
    def resolver(host, port):
        raise socket.gaierror

    with pytest.raises(PartnerError, match="could not be found"):
        FakeSockets().get(resolver=resolver)


def test_a_silent_name_server_counts_against_the_time():
    with pytest.raises(PartnerError, match="within"):
        FakeSockets().get(resolver=lambda host, port: threading.Event().wait(2) or [], seconds=0.02)


@pytest.mark.parametrize(
    "location",
    ["https://other.example/", "//other.example", "http://shop.example/", "https://shop.example:8/"],
)
def test_no_redirect_to_another_origin_is_followed(location):
    sockets = FakeSockets(http(status=302, location=location), http())
    with pytest.raises(PartnerError, match="another origin"):
        sockets.get()
    assert len(sockets.connected) == 1


def test_a_redirect_within_the_origin_is_followed_but_not_for_ever():
    moved = http(status=308, location="https://shop.example:443/v2")
    assert FakeSockets(moved, http(b'{"a": 1}')).get() == {"a": 1}
    with pytest.raises(PartnerError, match="redirected more than"):
        FakeSockets(*[moved] * 9).get()
