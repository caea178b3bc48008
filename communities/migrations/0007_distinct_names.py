import unicodedata
from typing import Any

from django.db import migrations


def comparable(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).casefold()
    return "".join(
        c for c in letters if c.isprintable() and not c.isspace() and not "\u0300" <= c <= "\u036f"
    )


def add_slugs_to_repeated_names(apps: Any, schema_editor: Any) -> None:
    """The oldest community keeps a name. The others become "Name (slug)"."""
    communities = list(apps.get_model("communities", "Community").objects.order_by("pk"))
    taken, seen = {comparable(each.name) for each in communities}, set()
    for community in communities:
        name, number = community.name, 1
        if comparable(name) in seen:
            while comparable(community.name) in taken:
                suffix = f" ({community.slug})" if number == 1 else f" ({community.slug} {number})"
                community.name, number = name[: 100 - len(suffix)] + suffix, number + 1
            taken.add(comparable(community.name))
            community.save(update_fields=["name"])
        seen.add(comparable(name))


class Migration(migrations.Migration):
    dependencies = [("communities", "0006_held_feedback")]

    operations = [migrations.RunPython(add_slugs_to_repeated_names, migrations.RunPython.noop)]
