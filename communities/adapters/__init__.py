"""The services that the portal can read. A new adapter is one module and one line here."""

from collections.abc import Mapping

from communities.adapters.base import Adapter
from communities.adapters.guard import check_url
from communities.adapters.protocol import ProtocolAdapter

__all__ = ["ADAPTERS", "DEFAULT_ADAPTER", "check_url"]

ADAPTERS: Mapping[str, type[Adapter]] = {
    ProtocolAdapter.name: ProtocolAdapter,
}
DEFAULT_ADAPTER = ProtocolAdapter.name
