"""The admin pages of communities, lookup tables and set-aside records."""

from communities.admin import community, lookup_tables, set_aside

__all__ = ["community", "lookup_tables", "set_aside"]
