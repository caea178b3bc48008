"""Everything about eBay: the adapter, and the endpoint for its notices of deleted accounts."""

from communities.adapters.ebay.adapter import EbayAdapter

__all__ = ["EbayAdapter"]
