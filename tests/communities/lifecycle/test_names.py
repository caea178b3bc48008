from importlib import import_module

import pytest
from django.apps import apps
from django.core.management import CommandError

from communities.models import Community
from tests.portal import add_community, form_values, run


@pytest.mark.parametrize("name", ["Bazaar", "BAZAAR", "Baz aar", "Baza\N{ZERO WIDTH SPACE}ar", "Bazáar"])
def test_no_community_gets_anothers_name(bazaar, admin_client, name):
    with pytest.raises(CommandError, match="Another community has this name"):
        run("community", "add", "other", "--scale=ebay", "--name", name)
    url = f"/admin/communities/community/{add_community('other').pk}/change/"
    values = form_values(admin_client.get(url))
    assert "Another community has this name" in admin_client.post(url, values | {"name": name}).text
    admin_client.post(url, values | {"name": f"{name} 2"})
    assert Community.objects.get(slug="other").name == f"{name} 2"


def test_names_that_were_stored_twice_get_their_slugs(db):
    long = "x" * 99
    for slug, name in {"a": "Shop", "b": "Sh op", "c": "Shop (b)", "d": long, "e": f"{long} "}.items():
        Community.objects.filter(pk=add_community(slug).pk).update(name=name)
    import_module("communities.migrations.0007_distinct_names").add_slugs_to_repeated_names(apps, None)
    names = list(Community.objects.values_list("name", flat=True))
    assert names == ["Shop", "Sh op (b 2)", "Shop (b)", long, f"{'x' * 96} (e)"]
