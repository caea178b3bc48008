import json
from typing import Any

from django.core.management.base import CommandError, CommandParser

from aggregation.management.community_argument import community_named
from aggregation.passes import finish_pass
from aggregation.passes.scrub import scrub_erased
from communities.feedback.ingest import Tally
from communities.management.base import QuickCommand
from communities.models import Community, CommunityState
from communities.pull import PullResult, pull_now


class Command(QuickCommand):
    help = "Pull communities now, in this process, and bring their scores up to date."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug", nargs="?", help="Default: every community.")
        parser.add_argument("--full", action="store_true", help="Read all again, and remove what is gone.")
        parser.add_argument(
            "--accept-removals",
            action="store_true",
            help="Erase what is held for removal and still unlisted.",
        )
        parser.add_argument("--json", action="store_true")

    def handle(self, *, slug: str | None, full: bool, accept_removals: bool, **options: Any) -> None:
        if accept_removals and not slug:
            raise CommandError("Name the community whose removals to accept: sync SLUG --accept-removals.")
        reports = {}
        for community in [community_named(slug)] if slug else Community.objects.select_related("state"):
            idle = _why_not_pulled(community)
            if idle and accept_removals:
                raise CommandError(f"{slug} {idle}.")
            report = PullResult(Tally())
            try:
                report = report if idle else pull_now(community, full=full, accept=accept_removals)
                finish_pass(community.pk, afresh=full)
            except CommunityState.DoesNotExist:
                report = PullResult(Tally(), "It was removed meanwhile.")
            reports[community.slug] = report
            if report.postponed:
                self.stderr.write(
                    f"{community.slug}: the budget is spent; accounts that wait: {report.postponed:,}."
                )
            if not options["json"]:
                self.stdout.write(
                    f"{community.slug}: {'failed; ' if report.error else ''}{idle or report.tally}"
                )
        scrub_erased()
        if options["json"]:
            rows = [
                {"slug": s, "ok": not r.error, "error": r.error, **vars(r.tally)}
                | ({"postponed": r.postponed} if r.postponed else {})
                for s, r in reports.items()
            ]
            self.stdout.write(json.dumps({"communities": rows}))
        elif not reports:
            self.stdout.write("There are no communities yet. Add one with `community add`.")
        if failed := [f"{slug}: {report.error}" for slug, report in reports.items() if report.error]:
            raise CommandError("\n".join(failed))


def _why_not_pulled(community: Community) -> str:
    if community.state.suspended:
        return "is suspended, so it is not pulled"
    return "" if community.adapter else "takes files only, so there is nothing to pull"
