"""The socket layer of the portal's HTTP client.

It checks a host's IP addresses before connecting, so that a URL cannot reach a private network without
permission. One deadline covers the DNS look-up, the connection and every read and write.
"""

import socket
import ssl
import threading
import time
from collections.abc import Callable, Sequence
from ipaddress import ip_address
from typing import Any

import httpcore
from django.utils.translation import gettext as _

from communities.adapters.base import PartnerError
from communities.adapters.http.guard import is_public, with_private_hint

Resolver = Callable[[str, int], Sequence[str]]


def system_resolver(host: str, port: int) -> list[str]:
    return [str(found[4][0]) for found in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)]


class GuardedNetwork(httpcore.NetworkBackend):
    """An httpcore backend that connects only to public IP addresses, unless `allow_private` is set.

    It resolves the host name itself and connects to an address that it checked. HTTP and TLS, which run above
    it, still see the original host name.
    """

    def __init__(self, allow_private: bool, resolver: Resolver, sockets: httpcore.NetworkBackend) -> None:
        self._allow_private = allow_private
        self._resolver = resolver
        self._sockets = sockets
        self._deadline = 0.0

    def allow(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds

    def time_left(self) -> float:
        left = self._deadline - time.monotonic()
        if left <= 0:
            raise httpcore.TimeoutException
        return left

    def connect_tcp(self, host: str, port: int, *_args: Any, **_options: Any) -> httpcore.NetworkStream:
        addresses = self._resolve(host, port)
        if not self._allow_private and not all(is_public(ip_address(address)) for address in addresses):
            raise PartnerError(
                with_private_hint(_("The host name leads to a private, loopback or link-local address.")),
                permanent=True,
            )
        for address in addresses[:-1]:
            try:
                return self._connect(address, port, self.time_left() / len(addresses))
            except (httpcore.ConnectError, httpcore.ConnectTimeout):
                continue
        return self._connect(addresses[-1], port, self.time_left())

    def _connect(self, address: str, port: int, seconds: float) -> httpcore.NetworkStream:
        return _TimedStream(self._sockets.connect_tcp(address, port, timeout=seconds), self.time_left)

    def _resolve(self, host: str, port: int) -> list[str]:
        addresses: list[str] = []

        def look_up() -> None:
            try:
                addresses.extend(self._resolver(host, port))
            except (OSError, UnicodeError):
                return

        # getaddrinfo takes no timeout, so a slow name server is waited for from outside.
        thread = threading.Thread(target=look_up, daemon=True)
        thread.start()
        thread.join(self.time_left())
        if thread.is_alive():
            raise httpcore.TimeoutException
        if not addresses:
            raise PartnerError(_("The host name could not be found. Check the URL."))
        return addresses


class _TimedStream(httpcore.NetworkStream):
    """A socket with one deadline for all its reads, so that a slow drip of bytes cannot keep it open."""

    def __init__(self, stream: httpcore.NetworkStream, time_left: Callable[[], float]) -> None:
        self._stream = stream
        self._time_left = time_left

    def read(self, max_bytes: int, timeout: float | None = None) -> bytes:
        return self._stream.read(max_bytes, self._time_left())

    def write(self, buffer: bytes, timeout: float | None = None) -> None:
        self._stream.write(buffer, self._time_left())

    def start_tls(
        self, ssl_context: ssl.SSLContext, server_hostname: str | None = None, timeout: float | None = None
    ) -> httpcore.NetworkStream:
        self._stream = self._stream.start_tls(ssl_context, server_hostname, self._time_left())
        return self

    def close(self) -> None:
        self._stream.close()

    def get_extra_info(self, info: str) -> Any:
        return self._stream.get_extra_info(info)
