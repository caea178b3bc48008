"""The `community add` command: its arguments, and creating the community from them."""

import os
from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.core.management.base import CommandError

from communities import signals
from communities.adapters import ADAPTERS, DEFAULT_ADAPTER
from communities.db import keys
from communities.lifecycle.adding import set_up
from communities.models import Community


def add_options(add: ArgumentParser) -> None:
    add.add_argument("--scale", help="ebay, stars, thumbs or MIN..MAX. Some adapters bring their own.")
    add.add_argument("--url", default="", help="Its base URL. Without one, it takes files only.")
    add.add_argument("--adapter", choices=ADAPTERS, help=f"Default with --url: {DEFAULT_ADAPTER}.")
    add.add_argument("--allow-private", action="store_true", help="Allow a private address and plain HTTP.")
    add.add_argument("--name", help="The name that pages show. Default: the slug.")
    add.add_argument("--time-zone", default="UTC", help="For times in files that have no zone.")
    add.add_argument("--option", action="append", default=[], metavar="KEY=VALUE", help="For the adapter.")
    add.add_argument(
        "--replaces", default="", metavar="SLUG", help="A removed community whose withdrawals are to hold."
    )


def add_community(slug: str, options: dict[str, Any]) -> Community:
    adapter = options["adapter"] or (DEFAULT_ADAPTER if options["url"] else "")
    scale = options["scale"] or (ADAPTERS[adapter].default_scale if adapter else "")
    if not scale:
        raise CommandError("Say how this community rates with --scale: ebay, stars, thumbs or MIN..MAX.")
    if not all("=" in option for option in options["option"]):
        raise CommandError("Write each --option as KEY=VALUE.")
    token = os.environ.get("ORAS_PARTNER_TOKEN", "").strip() if adapter else ""
    community = Community(
        slug=slug,
        name=options["name"] or slug,
        adapter=adapter,
        url=options["url"],
        allow_private=options["allow_private"],
        time_zone=options["time_zone"],
        options=dict(option.split("=", 1) for option in options["option"]),
    )
    try:
        community.encrypted_token = keys.encrypt(token)
        community.full_clean(exclude=["key_check"])
        set_up(community, scale, options["replaces"])
    except ValidationError as error:
        problems = (
            text if field == NON_FIELD_ERRORS else f"{field}: {text}"
            for field, texts in error.message_dict.items()
            for text in texts
        )
        raise CommandError(" ".join(problems)) from None
    except ValueError as error:
        raise CommandError(error) from None
    signals.audited.send(Community, actor=None, action="Added the community", community=slug)
    return community
