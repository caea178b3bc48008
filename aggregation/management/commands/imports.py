import json
from dataclasses import asdict
from typing import Any

from django.core.management.base import CommandError, CommandParser

from aggregation.management.community_argument import community_named
from aggregation.passes import finish_pass
from aggregation.proof.undo_impact import affected_members
from communities.feedback.ingest import Tally
from communities.imports.earlier_imports import option_words
from communities.imports.undo import (
    CannotUndo,
    check_can_undo,
    finish_undo,
    import_numbered,
    request_undo,
    undo_words,
)
from communities.management.base import QuickCommand
from communities.models import Community, Import


class Command(QuickCommand):
    help = "List a community's imports, or undo one."

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        listing = actions.add_parser("list", help="List the imports, oldest first.")
        undo = actions.add_parser("undo", help="Take an import back. Later imports' work stays.")
        for action in listing, undo:
            action.add_argument("slug")
            action.add_argument("--json", action="store_true")
        undo.add_argument("id", help="The import's number, from `imports list`.")
        undo.add_argument(
            "--dry-run",
            action="store_true",
            help="Say whose profiles and sites it would affect; undo nothing.",
        )

    def handle(self, *, action: str, slug: str, **options: Any) -> None:
        community = community_named(slug)
        data, text = (
            _list(community) if action == "list" else _undo(community, options["id"], options["dry_run"])
        )
        self.stdout.write(json.dumps(data) if options["json"] else text)


def _list(community: Community) -> tuple[Any, str]:
    imports = list(community.imports.select_related("user", "account"))
    return list(map(_as_json, imports)), "\n".join(map(_as_line, imports)) or "No import is recorded."


def _undo(community: Community, number: str, dry_run: bool) -> tuple[Any, str]:
    try:
        undone = import_numbered(community, number)
        affected = affected_members(community, [undone.pk])[undone.pk]
        if dry_run:
            check_can_undo(undone)
            lines = [*map(str, affected)] or ["No public profile or connected site is affected."]
            data = {"import": undone.pk, "dry_run": True, "affected": list(map(asdict, affected))}
            return data, "\n".join([f"Import {undone.pk} can be undone. This was a dry run.", *lines])
        request_undo(undone)
        tally = finish_undo(undone)
    except CannotUndo as error:
        raise CommandError(error) from None
    finish_pass(community.pk)
    lines = [f"Import {undone.pk} is undone. {undo_words(tally)}", *map(str, affected)]
    return {"import": undone.pk} | dict(tally), "\n".join(lines)


def _as_json(each: Import) -> dict[str, Any]:
    return {
        "id": each.pk,
        "at": f"{each.at:%Y-%m-%dT%H:%M:%SZ}",
        "file": each.file,
        "user": each.user.get_username() if each.user else None,
        "options": option_words(each),
        "columns": each.columns,
        **vars(Tally(**each.counts)),
        "status": each.status,
        "undone": each.undone,
        "replaced_by": each.replaced_by_id,
        "can_undo": each.can_undo,
    }


def _as_line(each: Import) -> str:
    file = each.file if each.file.isprintable() else repr(each.file)
    status = f"replaced by {each.replaced_by_id}" if each.replaced_by_id else each.status
    what = f"{file} {option_words(each)}".strip()
    who = each.user or "command line"
    return f"{each.pk}  {each.at:%Y-%m-%d %H:%M} UTC  {who}  {what}: {Tally(**each.counts)} ({status})"
