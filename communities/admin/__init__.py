from communities.admin import community, lookup, set_aside

__all__ = ["community", "lookup", "set_aside"]
