"""The registry of adapters: classes that fetch ratings from an outside service, such as eBay or Etsy.

To support another service, add one module to this package and one line to `ADAPTERS`.
"""

from collections.abc import Mapping

from communities.adapters.base import Adapter
from communities.adapters.discourse import DiscourseAdapter
from communities.adapters.ebay import EbayAdapter
from communities.adapters.etsy import EtsyAdapter
from communities.adapters.http.guard import check_url
from communities.adapters.protocol import ProtocolAdapter
from communities.adapters.stackexchange import StackExchangeAdapter

__all__ = ["ADAPTERS", "DEFAULT_ADAPTER", "check_url"]

ADAPTERS: Mapping[str, type[Adapter]] = {
    ProtocolAdapter.name: ProtocolAdapter,
    DiscourseAdapter.name: DiscourseAdapter,
    EbayAdapter.name: EbayAdapter,
    EtsyAdapter.name: EtsyAdapter,
    StackExchangeAdapter.name: StackExchangeAdapter,
}
DEFAULT_ADAPTER = ProtocolAdapter.name
