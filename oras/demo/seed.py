"""Setting the demo up. Every step can be run again on a demo that is already there."""

import json
import os
import secrets
import time
from contextlib import ExitStack
from threading import Thread

from allauth.account.models import EmailAddress
from allauth.idp.oidc.models import Client
from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from aggregation.models import Statement
from aggregation.passes import behind
from aggregation.proof import vouching
from communities.adapters import DEFAULT_ADAPTER
from communities.db import keys
from communities.lifecycle.adding import set_up
from communities.models import Community, CommunityState, Consent, Lease, Ratee, UnannouncedAccount
from communities.partner import FileSource, PartnerServer
from oras.demo.marketplace import Marketplace
from oras.demo.shortcuts import MARKETPLACE
from oras.demo.stories import COMMUNITIES, REGULARS, STORIES, VIEWER, invent
from oras.models import User
from oras.runtime.datadir import private_folder, secret
from oras.runtime.processes import free_port
from oras.sites.credentials import issue_secrets
from oras.sites.registration import SiteForm

USERS = {
    "agent": "a querying agent, with ratings of their own for the personal models",
    "steady": "the steady seller, a ratee",
    "manager": "the manager of Example Shop and Example Crafts",
    "admin": "the portal's admin",
}
_ADDRESSES = {"agent": VIEWER, "steady": STORIES[0].email}


def start_communities(stack: ExitStack) -> None:
    """Start a local feed server for each demo community, register the community, and schedule a sync."""
    folder = private_folder(settings.ORAS_DATA_DIR / "communities")
    for slug, records in invent(time.time()).items():
        path, token = folder / f"{slug}.jsonl", secrets.token_urlsafe()
        path.write_text("".join(json.dumps(record) + "\n" for record in records))
        server = stack.enter_context(PartnerServer(FileSource(path), token))

        name, scale = COMMUNITIES[slug]
        community = Community.objects.filter(slug=slug).first() or Community(slug=slug, name=name)
        community.adapter, community.url, community.allow_private = DEFAULT_ADAPTER, server.url, True
        community.encrypted_token = keys.encrypt(token)
        if community.pk:
            community.save()
        else:
            set_up(community, scale)
    Lease.objects.all().delete()  # Only a run that was killed can have left one.
    _states().update(due_at=timezone.now(), synced_at=None, failures=0)


def pulled() -> bool:
    return not _states().filter(synced_at=None).exists() and not behind().exists()


def create_users() -> str:
    """Create the demo's users, and return their shared password, which is generated once and then kept."""
    password = "".join(filter(str.isalnum, secret("demo").lower()))[:12]
    for name in USERS:
        email, is_admin = _ADDRESSES.get(name, ""), name == "admin"
        user, _ = User.objects.get_or_create(
            username=name, defaults={"email": email, "is_staff": is_admin, "is_superuser": is_admin}
        )
        if not user.check_password(password):
            user.set_password(password)
            user.save()
        if email and not EmailAddress.objects.filter(email=email).exists():
            EmailAddress.objects.create(user=user, email=email, verified=True, primary=True)
    User.objects.get(username="manager").managed_communities.add(
        *Community.objects.filter(slug__in=["shop", "crafts"])
    )
    # The invented members would otherwise be mailed about their accounts, on the console.
    UnannouncedAccount.objects.filter(account__community__slug__in=COMMUNITIES).delete()
    _add_statement()
    return password


def _add_statement() -> None:
    """Add a statement by the demo's steady seller, and four vouches for it, as data for the `yenta` model."""
    seller = Ratee.objects.filter(addresses__email=STORIES[0].email, accounts__paused=False).first()
    if seller and not seller.consents.filter(action=Consent.Action.STATED).exists():
        vouching.state(seller, "I post every order within two working days.")
        regulars = Ratee.objects.filter(addresses__email__in=REGULARS[1:5])
        for voucher in regulars:
            vouching.vouch(voucher, Statement.objects.get(ratee=seller), "demo")


def _states() -> QuerySet[CommunityState]:
    return CommunityState.objects.filter(community__slug__in=COMMUNITIES)


def start_marketplace(stack: ExitStack, portal_url: str) -> str:
    """Register the example marketplace as a site, serve it on 127.0.0.1, and return its URL."""
    port = free_port("127.0.0.1", 0)
    url = f"http://127.0.0.1:{port}"
    Client.objects.filter(name=MARKETPLACE).delete()  # It keeps nothing from an earlier run.
    addresses = {"redirect_uris": f"{url}/callback", "webhook_url": f"{url}/webhook", "allow_private": True}
    form = SiteForm({"name": MARKETPLACE, **addresses})
    form.full_clean()
    os.environ["no_proxy"] = "127.0.0.1"  # Its HTTP library would otherwise send loopback calls to a proxy.
    server = stack.enter_context(Marketplace(portal_url, issue_secrets(form.save()), port))
    Thread(target=server.serve_forever, daemon=True).start()
    stack.callback(server.shutdown)
    return url
