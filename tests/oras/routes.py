"""Every route, and every role."""

from django.urls import URLResolver, get_resolver

ROLES = {"stranger", "agent", "ratee", "manager", "other manager", "admin"}
SIGNED_IN = ROLES - {"stranger"}


def routes(patterns=None, namespace=""):
    """Each route's name, and the names of its arguments."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            yield from routes(
                each.url_patterns, f"{namespace}{each.namespace}:" if each.namespace else namespace
            )
        else:
            regex = each.pattern.regex
            yield namespace + (each.name or ""), tuple(regex.groupindex) or ("unnamed",) * regex.groups


ROUTES = sorted(set(routes()))
OURS = [route for route in ROUTES if not route[0].startswith("admin:")]
