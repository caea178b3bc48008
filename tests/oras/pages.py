"""Opening every page of the portal, for the tests that hold for all of them."""

from django.contrib import admin
from django.urls import reverse

from tests.oras.routes import OURS


def admin_pages():
    """The name and address of the admin's index, and of each model's list, new row and first row."""
    yield "admin:index", reverse("admin:index")
    for model in admin.site._registry:
        name = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        yield from ((f"{name}_{page}", reverse(f"{name}_{page}")) for page in ("changelist", "add"))
        if row := model._default_manager.order_by("pk").first():
            yield f"{name}_change", reverse(f"{name}_change", args=[row.pk])


def every_page(clients, url_of):
    """Each HTML response that a stranger, a member or an admin gets, by the route's name and the role."""
    urls = [(name, url_of(name, arguments)) for name, arguments in OURS]
    pages = {
        (name, role): reply
        for name, url in [*urls, *admin_pages(), ("not found", "/nowhere")]
        for role in ("stranger", "ratee", "admin")
        if (reply := clients[role].get(url)).get("Content-Type", "").startswith("text/html") and reply.content
    }
    assert len(pages) > 150
    return pages
