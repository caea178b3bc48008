"""Turn each column's cells into what the protocol would have sent."""
