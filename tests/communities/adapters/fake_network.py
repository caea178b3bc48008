"""A resolver and sockets that exist only in memory."""

import time

import httpcore

from communities.adapters.http.client import Client

PUBLIC = "93.184.216.34"
URL = "https://shop.example/oras"
TOKEN = "k9Zq-x7Lm2+Pw/4="


def http(body=b"{}", status=200, **headers):
    headers = {"content_length": len(body), "connection": "close", **headers}
    lines = "".join(f"{name.replace('_', '-')}: {value}\r\n" for name, value in headers.items())
    return f"HTTP/1.1 {status} X\r\n{lines}\r\n".encode() + body


class FakeSockets(httpcore.NetworkBackend):
    """Each connection plays the next reply: bytes, a list of pieces, or an error to raise."""

    def __init__(self, *replies, pause=0.0):
        self.replies, self.pause = list(replies), pause
        self.connected, self.tls_names, self.sent = [], [], b""

    def connect_tcp(self, host, port, timeout=None):
        self.connected.append((host, port))
        reply = self.replies.pop(0)
        if isinstance(reply, Exception):
            raise reply
        return _Stream(self, [reply] if isinstance(reply, bytes) else reply)

    def get(self, url=URL, *, addresses=(PUBLIC,), token=TOKEN, **settings):
        settings = {"allow_private": False, "resolver": lambda host, port: addresses, **settings}
        client = Client(secrets=[token], sockets=self, **settings)
        headers = {"Authorization": f"Bearer {token}"}
        return client.send(url, "/feedback", params={"member": "ann@example.com"}, headers=headers).json()


class _Stream(httpcore.NetworkStream):
    def __init__(self, sockets, pieces):
        self.sockets, self.pieces = sockets, iter(pieces)

    def read(self, max_bytes, timeout=None):
        time.sleep(self.sockets.pause)
        return next(self.pieces, b"")

    def write(self, buffer, timeout=None):
        self.sockets.sent += buffer

    def start_tls(self, ssl_context, server_hostname=None, timeout=None):
        assert ssl_context.check_hostname
        self.sockets.tls_names.append(server_hostname)
        return self

    def close(self):
        pass
