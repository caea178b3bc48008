"""Which URLs and addresses the portal may reach. Nothing here touches DNS or the network."""

import socket
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

import httpx
from django.utils.translation import gettext as _

from communities.adapters.base import PartnerError

_GLOBAL_UNICAST = ip_network("2000::/3")
_NAT64 = ip_network("64:ff9b::/96")
# Ranges that `is_global` lets through in some versions of Python, or in all of them.
_SPECIAL = [
    ip_network("168.63.129.16/32"),  # Azure's host agent
    ip_network("192.0.0.0/24"),
    ip_network("192.88.99.0/24"),
    ip_network("2001::/23"),  # Teredo, among others
    ip_network("2002::/16"),  # 6to4
    ip_network("3fff::/20"),
]


def is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv6Address):
        if address in _NAT64:  # This is how an IPv6-only host reaches IPv4.
            return is_public(IPv4Address(address.packed[-4:]))
        if address not in _GLOBAL_UNICAST:
            return False
    return address.is_global and not address.is_multicast and not any(address in net for net in _SPECIAL)


def with_private_hint(problem: str) -> str:
    return " ".join([problem, _("If the community really lives there, allow it with --allow-private.")])


def check_url(url: str, allow_private: bool) -> None:
    """Raise PartnerError if the URL's text alone shows it to be invalid or forbidden.

    The addresses behind a host name are checked later, on connecting.
    """
    try:
        parts = httpx.URL(url)
        host = parts.raw_host.decode("ascii").rstrip(".").lower()
    except (httpx.InvalidURL, ValueError):
        raise PartnerError(_("The URL is not valid."), permanent=True) from None
    if parts.scheme not in ("http", "https") or not host:
        problem = _("The URL must start with https:// and name a host.")
    elif "%" in host or (parts.port is not None and not 0 < parts.port < 65536):
        problem = _("The URL's host or port is not valid.")
    elif parts.userinfo:
        problem = _("The URL must not hold a user name or password. Give the secret as the token.")
    elif allow_private:
        return
    elif _is_private_host(host):
        problem = with_private_hint(_("The URL points to a private, loopback or link-local address."))
    elif parts.scheme == "http":
        problem = _(
            "Plain HTTP would expose the token. Use https://, or --allow-private on a private network."
        )
    else:
        return
    raise PartnerError(problem, permanent=True)


def _is_private_host(host: str) -> bool:
    if host == "localhost" or host.endswith(".localhost"):
        return True
    try:
        # Resolvers read 2130706433, 0x7f.1 and 127.1 as addresses, and so does inet_aton.
        return not is_public(ip_address(host if ":" in host else socket.inet_aton(host)))
    except (OSError, ValueError):
        return False
