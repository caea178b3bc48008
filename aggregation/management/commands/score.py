from typing import Any

import msgspec
from django.core.management.base import CommandError, CommandParser

from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.find import find_accounts
from aggregation.reputation.query import BadJson, InvalidQuery, decode, parse_query
from aggregation.reputation.resolved import Viewer
from aggregation.reputation.result import NOT_FOUND, CommunityResult, Result
from aggregation.scoring import Verdict
from communities.management.base import QuickCommand


class Command(QuickCommand):
    help = "Print the verdict on a ratee, and their local and global reputations."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("ratee", help="An e-mail address or SLUG:MEMBER-ID.")
        parser.add_argument(
            "--query", default="{}", metavar="JSON", help="The API's query, without the ratee."
        )
        parser.add_argument("--viewer", metavar="RATEE", help="Whose view a personal model takes.")
        parser.add_argument("--json", action="store_true", help="Print the API's result.")

    def handle(self, *, ratee: str, query: str, viewer: str | None, **options: Any) -> None:
        try:
            data = decode(query)
            if isinstance(data, dict) and data.setdefault("ratee", ratee) != ratee:
                raise CommandError("--query names another ratee. Leave `ratee` out of it.")
            [resolved] = look_up([parse_query(data)], _viewer(viewer))
        except BadJson as error:
            raise CommandError(f"--query: {error}") from None
        except InvalidQuery as error:
            raise CommandError(error) from None
        if resolved is None:
            raise CommandError(NOT_FOUND)
        result = evaluate(resolved)
        if options["json"]:
            self.stdout.write(msgspec.json.encode(result).decode())
            return
        if result.verdict:
            self.stdout.write("\n  ".join([_headline(result.verdict), *result.verdict.reasons]))
        self.stdout.write(f"{result.ratee} ({result.model}): {_summary(result)}")
        for local in result.communities:
            notes = [
                f"weight {local.weight:g}",
                *(f"{n} left out: {why}" for why, n in local.excluded.items()),
                *[f"{local.set_aside} set aside"] * bool(local.set_aside),
            ]
            self.stdout.write(
                f"  {local.slug}: {_summary(local)} ({', '.join(notes + ['stale'] * local.stale)})"
            )
        for warning in result.warnings:
            self.stdout.write(
                f"Warning{f' ({warning.community})' if warning.community else ''}: {warning.message}"
            )


def _viewer(identifier: str | None) -> Viewer:
    if identifier is None:
        return Viewer()
    accounts = find_accounts([identifier]).get(identifier)
    if not accounts:
        raise CommandError(f"--viewer: {NOT_FOUND}")
    return Viewer(accounts[0].ratee_id)


def _headline(verdict: Verdict) -> str:
    if verdict.interval is None:
        return f"Verdict: {verdict.level}"
    low, high = verdict.interval
    chance = f"chance that the next deal goes well {verdict.chance:.2f}"
    return f"Verdict: {verdict.level}; {chance}, 90% interval {low:.2f} to {high:.2f}"


def _summary(result: Result | CommunityResult) -> str:
    if result.interval is None:
        return f"{result.status.replace('_', ' ')}. {result.reason}"
    low, high = result.interval
    return f"{result.score:.6g}, 90% interval {low:.2f} to {high:.2f}, from {result.count:,} ratings"
