import json
from collections import Counter
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils import timezone

from aggregation.management.community_argument import community_named
from communities.consent.invitations import count_invitations, expire_invitations, request_sending
from communities.management.base import QuickCommand
from communities.models import Community
from oras.mail.invitations import delivery_warnings, mail_invitations, refusal_to_send
from oras.mail.outbox import send_due
from oras.mail.unsolicited import Offer

STATUSES = "unsent", "sent", "accepted", "declined", "expired"


class Command(QuickCommand):
    help = "Send a community's invitations, or count them. `import_feedback --invite` makes them."

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        send = actions.add_parser("send", help="Mail each address that has not been asked yet.")
        listing = actions.add_parser("list", help="Count the invitations by what has become of them.")
        for action in send, listing:
            action.add_argument("slug")
        listing.add_argument("--json", action="store_true")

    def handle(self, *, action: str, slug: str, **options: Any) -> None:
        community = community_named(slug)
        if action == "send":
            self._send(community)
            return
        counts = count_invitations(community)
        shown = {status: counts[status] for status in STATUSES}
        lines = (f"{status:<9}{count:>9,}" for status, count in shown.items())
        self.stdout.write(json.dumps(shown) if options["json"] else "\n".join(lines))

    def _send(self, community: Community) -> None:
        """Mail the community's invitations now, up to the daily cap. A worker sends the rest later."""
        if refusal := refusal_to_send(community):
            raise CommandError(refusal)
        expire_invitations(community)
        started = timezone.now()
        request_sending(community)
        outcomes = Counter[Offer]()
        while batch := mail_invitations(community):
            outcomes += batch
            send_due()
        sent = community.invitations.filter(sent_at__gte=started).count()  # A worker may have sent some.
        self.stdout.write(f"Invitations sent: {sent:,}.")
        if outcomes[Offer.UNWANTED]:
            self.stdout.write(f"Not sent, since the person wants none: {outcomes[Offer.UNWANTED]:,}.")
        if waiting := count_invitations(community)["queued"]:
            self.stdout.write(f"Waiting for room under the daily cap: {waiting:,}. A worker will send them.")
        if sent:
            for warning in delivery_warnings():
                self.stderr.write(warning, str)
