import json
from typing import Any

from django.core.management.base import CommandError, CommandParser

from aggregation.management.add_community import add_community, add_options
from aggregation.management.community_argument import community_named
from aggregation.models import PullKey
from aggregation.overview.members import needing_attention
from aggregation.overview.refresh import finish_refresh
from aggregation.passes import finish_pass
from aggregation.passes.scrub import scrub_erased
from communities import signals
from communities.adapters import DEFAULT_ADAPTER
from communities.consent.erasure import erase_member, erase_rater, footprint
from communities.feedback.records import is_storable, member_id
from communities.lifecycle.removing import remove_community
from communities.lifecycle.suspending import set_suspended
from communities.management.base import QuickCommand
from communities.models import Community
from communities.pull.health import health

_ON_ONE_COMMUNITY = {
    "add": "Add a community. Its token or key is read from ORAS_PARTNER_TOKEN.",
    "attention": "List the members who need attention, the most urgent first.",
    "key": "Print a key that can only ask for its pull. It replaces any earlier one.",
    "suspend": "Stop pulling it, and leave it out of every result. Nothing is erased.",
    "resume": "End a suspension.",
    "remove": "Erase it with all of its feedback. Its withdrawals and erasures are kept.",
    "erase-member": "Erase one member's account and the ratings that they received, for good.",
    "erase-rater": "Erase one member's name and comments from the ratings that they gave, for good.",
}


class Command(QuickCommand):
    help = "Add, list, suspend, resume or remove communities, list who needs attention, or erase a person."

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        actions.add_parser("list", help="List them with their health.").add_argument(
            "--json", action="store_true"
        )
        parsers = {name: actions.add_parser(name, help=text) for name, text in _ON_ONE_COMMUNITY.items()}
        for each in parsers.values():
            each.add_argument("slug")
        add_options(parsers["add"])
        parsers["attention"].add_argument("--json", action="store_true")
        parsers["remove"].add_argument("--yes", action="store_true", help="Confirm it.")
        for each in parsers["erase-member"], parsers["erase-rater"]:
            each.add_argument("member", metavar="MEMBER-ID")
            each.add_argument("--even-if-unknown", action="store_true", help="Bar an id that is not stored.")

    def handle(self, *, action: str, slug: str = "", **options: Any) -> None:
        if action == "list":
            self._list(options["json"])
        elif action == "add":
            self._add(slug, options)
        elif action == "attention":
            self._attention(community_named(slug), options["json"])
        elif action in ("suspend", "resume"):
            changed = set_suspended(community_named(slug), action == "suspend")
            status = "suspended" if action == "suspend" else "active"
            self.stdout.write(f"{slug} {'is now' if changed else 'was already'} {status}.")
        elif action == "key":
            key = PullKey.issue(community_named(slug))
            signals.audited.send(Community, actor=None, action="Made a new pull key", community=slug)
            self.stdout.write(key)
        elif action == "remove":
            self._remove(community_named(slug), options["yes"])
        else:
            self._erase(community_named(slug), action, options["member"], options["even_if_unknown"])

    def _list(self, as_json: bool) -> None:
        communities = Community.objects.select_related("state")
        rows = list(map(_facts, communities))
        if as_json:
            self.stdout.write(json.dumps(rows))
            return
        for community, row in zip(communities, rows, strict=True):
            line = "{slug} ({name}): {0}; accounts: {accounts:,}; ratings: {ratings:,}. {1}"
            self.stdout.write(line.format(health(community.state)[1], row["error"] or "", **row).rstrip())
        if not rows:
            self.stdout.write("There are no communities yet. Add one with `community add`.")

    def _attention(self, community: Community, as_json: bool) -> None:
        if not community.supplied_by_managers:
            raise CommandError(
                f"{community.slug} is read through the adapter {community.adapter}, so it has no member list."
            )
        finish_pass(community.pk)
        finish_refresh(community.pk)
        verdicts = needing_attention(community.pk)
        if as_json:
            fields = "level", "chance", "flags", "reasons", "count"
            rows = verdicts.values_list("account__member_id", *fields)
            self.stdout.write(json.dumps([dict(zip(("member", *fields), row, strict=True)) for row in rows]))
            return
        for each in verdicts:  # The id is quoted, since it may hold characters that a terminal would obey.
            self.stdout.write(f"{each.account.member_id!r} ({each.level}): {each.concern}")
        if not verdicts:
            self.stdout.write("Nobody needs attention.")

    def _add(self, slug: str, options: dict[str, Any]) -> None:
        community = add_community(slug, options)
        kept = " The withdrawals and erasures from before it was removed still hold."
        self.stdout.write(f"Added {slug}.{kept if community.holds.exists() else ''}")
        if community.adapter == DEFAULT_ADAPTER and not community.encrypted_token:
            self.stderr.write(
                "ORAS_PARTNER_TOKEN is not set, so it has no token. Add one in the admin pages."
            )

    def _remove(self, community: Community, confirmed: bool) -> None:
        stored = "accounts: {accounts:,}; ratings: {ratings:,}".format(**_facts(community))
        if not confirmed:
            raise CommandError(
                f"This erases {community.slug} ({stored}) and cannot be undone. Add --yes to do it."
            )
        remove_community(community)
        scrub_erased()
        self.stdout.write(f"Removed {community.slug} ({stored}).")

    def _erase(self, community: Community, action: str, member: str, even_if_unknown: bool) -> None:
        member = member_id(member.strip())
        if not member or not is_storable(member):
            raise CommandError("That is not a member id.")
        if not even_if_unknown and not footprint(community, member).known:
            ids = ", ".join(community.accounts.filter(email=member).values_list("member_id", flat=True))
            advice = f"It is the address of: {ids}." if ids else "Check it, or bar it with --even-if-unknown."
            raise CommandError(f"{community.slug} stores nothing under the member id {member!r}. {advice}")
        if action == "erase-member":
            said = (
                f"Erased the member for good. Ratings erased with them: {erase_member(community, member):,}."
            )
        else:
            ratings = erase_rater(community, member)
            said = f"Erased the rater for good. Ratings that lost their name and comment: {ratings:,}."
        scrub_erased()
        self.stdout.write(said)


def _facts(community: Community) -> dict[str, Any]:
    state = community.state
    return {
        "slug": community.slug,
        "name": community.name,
        "adapter": community.adapter or None,
        "health": health(state)[0],
        "suspended": state.suspended,
        "removals_held": state.removals_held,
        "error": state.last_error or None,
        "synced_at": state.synced_at and state.synced_at.isoformat(),
        "accounts": community.accounts.count(),
        "ratings": community.feedback.count(),
    }
