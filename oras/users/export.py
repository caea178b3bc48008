"""Everything that the portal holds about one user."""

import csv
import io
import json
from collections.abc import Iterator
from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import F, Q

from aggregation.disputes.opening import concerning
from aggregation.models import Certificate, LookUpLog, ProofRequest, PublicProfile, Statement, Unlisted, Vouch
from communities.feedback.pseudonyms import pseudonyms
from communities.feedback.records import as_number
from communities.models import (
    Account,
    Consent,
    EarlierVersion,
    Feedback,
    Hold,
    Ratee,
    RemovedCommunity,
    SetAside,
)
from oras.models import User

COLUMNS = [
    *("community", "member_id", "id", "time", "value", "rater", "rater_reputation"),
    *("amount", "currency", "role", "dimensions", "comment", "reply"),
]


def as_json(user: User) -> Iterator[str]:
    """One object, with the feedback last and streamed, since there may be much of it."""
    yield (
        json.dumps(_records(user), cls=DjangoJSONEncoder, indent=1).removesuffix("\n}") + ',\n "feedback": ['
    )
    for number, rating in enumerate(_feedback(user)):
        yield ("," if number else "") + "\n  " + json.dumps(rating)
    yield "\n ]\n}\n"


def as_csv(user: User) -> Iterator[str]:
    yield "\N{ZERO WIDTH NO-BREAK SPACE}" + _csv_line(COLUMNS)  # Spreadsheets take the mark to mean UTF-8.
    for rating in _feedback(user):
        rating["dimensions"] = rating["dimensions"] and json.dumps(rating["dimensions"])
        yield _csv_line([rating[name] for name in COLUMNS])


def _csv_line(cells: list[Any]) -> str:
    line = io.StringIO()
    csv.writer(line, quoting=csv.QUOTE_ALL).writerow(map(_inert, cells))
    return line.getvalue()


def _inert(cell: Any) -> Any:
    """A spreadsheet runs a cell that begins like a formula. A plain number such as -1 is safe."""
    if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) and as_number(cell) is None:
        return f"'{cell}"
    return cell


def _feedback(user: User) -> Iterator[dict[str, Any]]:
    for account in Account.objects.filter(ratee__user=user).select_related("community"):
        pseudonym = pseudonyms(account.community)
        for row in account.feedback.order_by("time", "pk").iterator():
            yield {
                "community": account.community.slug,
                "member_id": account.member_id,
                "id": row.external_id,
                "time": row.rated_at.isoformat(),
                "value": row.value,
                "rater": pseudonym(row),
                **{name: getattr(row, name) for name in COLUMNS[6:]},
            }


def _records(user: User) -> dict[str, Any]:
    mine, slug = {"ratee__user": user}, F("community__slug")
    accounts = Account.objects.filter(**mine)
    ratees = set(Ratee.objects.filter(user=user).values_list("pk", flat=True))
    sections = {
        "email_addresses": EmailAddress.objects.filter(user=user).values("email", "verified"),
        "accounts": accounts.values(
            "id", "member_id", "email", "name", "basis", "paused", "held_at", slug=slug
        ),
        "consent_record": Consent.objects.filter(**mine).values("at", "community_slug", "action", "basis"),
        "standing_instructions": Hold.objects.filter(**mine).values("kind", slug=slug).distinct(),
        "standing_instructions_for_removed_communities": [
            {"kind": kind, "slug": removed.slug}
            for removed in RemovedCommunity.objects.all()
            for kind in sorted({kind for _, kind, _, ratee in removed.holds if ratee in ratees})
        ],
        "earlier_versions_of_ratings": EarlierVersion.objects.filter(
            Q(account__in=accounts) | Q(**mine)
        ).values("value", "time", "comment", "reply", slug=slug),
        "imports_made": user.imports.values("at", "file", slug=slug),
        "records_set_aside": SetAside.objects.filter(account__in=accounts).values(
            "reason", "content", slug=slug
        ),
        "looked_up_by": LookUpLog.objects.filter(**mine).values("at", "site", by=F("agent__username")),
        "look_ups_made": LookUpLog.objects.filter(agent=user).values("at"),
        "certificates": Certificate.objects.filter(**mine).values(
            "issued_at", "expires_at", "token", "covers"
        ),
        "public_profile": PublicProfile.objects.filter(**mine).values("handle", "published_at", "covers"),
        "requests_approved": ProofRequest.objects.filter(**mine).values(
            "words", "amount", "answered_at", "covers"
        ),
        "statements": Statement.objects.filter(**mine).values("id", "text", "at"),
        "vouches_received": Vouch.objects.filter(statement__ratee__user=user).values(
            "statement_id", "at", "token"
        ),
        "vouches_given": Vouch.objects.filter(voucher__user=user).values("statement__text", "at", "token"),
        "disputes_opened": user.disputes.values("kind", "opened_at", "complaint", "reported_text"),
        "disputes_decided": concerning(user)
        .exclude(decision="")
        .values("kind", "decision", "reason", "decided_at"),
        "saved_profiles": user.saved_queries.values("name", "query", "is_default"),
        "api_keys": user.api_keys.values("name", "prefix", "created_at", "revoked_at"),
        "second_factors": Authenticator.objects.filter(user=user).values(
            "type", "created_at", "last_used_at"
        ),
        "actions_as_admin_or_manager": user.audit_entries.values("at", "action", "community"),
        "actions_by_admins": user.audit_mentions.values("at", "action"),
        "sites": user.site_grants.values("granted_at", "looked_up_at", name=F("site__client__name")),
        "manages": user.managed_communities.values_list("slug", flat=True),
    }
    given = {
        account.community.slug: Feedback.objects.filter(
            community=account.community, rater_key=account.key
        ).count()
        for account in accounts.select_related("community")
    }
    fields: tuple[str, ...] = "username", "first_name", "last_name", "email", "date_joined", "last_login"
    fields += "is_active", "approved", "muted_mail"
    about: dict[str, Any] = {"user": {name: getattr(user, name) for name in fields}, "ratings_given": given}
    about["unlisted"] = Unlisted.objects.filter(**mine).exists()
    return about | {name: list(rows) for name, rows in sections.items()}
