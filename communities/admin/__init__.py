"""The Django admin pages for communities, lookup tables and rejected feedback records."""

from communities.admin import community, lookup_tables, set_aside

__all__ = ["community", "lookup_tables", "set_aside"]
