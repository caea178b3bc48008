import json
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.db import transaction
from django.utils.translation import gettext as _

from communities.management.base import QuickCommand
from oras.audit.log import audit
from oras.models import IdTokenKey, Site
from oras.sites.credentials import issue_secrets
from oras.sites.grants import remove_site
from oras.sites.registration import SiteForm

_OPTIONS = {
    "name": "NAME",
    "redirect_uris": "--redirect-uri",
    "community": "--community",
    "webhook_url": "--webhook",
}


class Command(QuickCommand):
    help = "Register the sites that may ask ratees for their reputation. The page /sites/ can change them."

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        add = actions.add_parser("add", help="Register a site, and print its secrets.")
        add.add_argument("name", metavar="NAME")
        add.add_argument("--redirect-uri", action="append", required=True, metavar="URL", help="Repeatable.")
        add.add_argument("--webhook", dest="webhook_url", metavar="URL")
        add.add_argument(
            "--allow-private", action="store_true", help="Allow a private address, and plain HTTP."
        )
        add.add_argument(
            "--pkce-optional", action="store_true", help="For a client that cannot send a PKCE challenge."
        )
        add.add_argument("--community", metavar="SLUG", help="Its own, which is left out of its results.")
        for each in add, actions.add_parser("list", help="List the sites."):
            each.add_argument("--json", action="store_true")
        actions.add_parser("remove", help="Remove a site, and void its tokens.").add_argument("client_id")
        actions.add_parser("new-signing-key", help="Replace the key that signs ID tokens.")

    def handle(self, *, action: str, **options: Any) -> None:
        if action == "add":
            credentials = _add(options)
            lines = [f"{name}: {value}" for name, value in credentials.items()]
            self.stdout.write(json.dumps(credentials) if options["json"] else "\n".join(lines))
        elif action == "list":
            rows = [
                {"client_id": site.pk, "name": str(site)} for site in Site.objects.select_related("client")
            ]
            lines = ["{client_id}  {name}".format(**row) for row in rows] or ["There are no sites."]
            self.stdout.write(json.dumps(rows) if options["json"] else "\n".join(lines))
        elif action == "remove":
            if not (site := Site.objects.filter(pk=options["client_id"]).first()):
                raise CommandError("No site has this client id. `site list` shows them.")
            remove_site(site)
            self.stdout.write(f"Removed {site}.")
            audit(None, _("Removed the site “%s”") % site, site.community.slug if site.community else "")
        else:
            IdTokenKey.objects.all().delete()
            audit(None, _("Replaced the key that signs ID tokens"))
            self.stdout.write("The next ID token is signed with a new key.")


@transaction.atomic
def _add(options: dict[str, Any]) -> dict[str, str]:
    form = SiteForm(options | {"redirect_uris": "\n".join(options["redirect_uri"])})
    if not form.is_valid():
        raise CommandError(
            " ".join(
                f"{_OPTIONS[name]}: {' '.join(map(str, errors))}" for name, errors in form.errors.items()
            )
        )
    site = form.save()
    audit(None, _("Registered the site “%s”") % site, options["community"])
    return issue_secrets(site)
