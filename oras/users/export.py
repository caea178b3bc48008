"""A user's export: everything that the portal holds about them, as JSON, or their feedback as CSV."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from allauth.account.models import EmailAddress
from allauth.idp.oidc.models import Token
from allauth.mfa.models import Authenticator
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import F, Q, QuerySet

from aggregation.disputes.opening import concerning
from aggregation.models import (
    Certificate,
    LookUpLog,
    MemberVerdict,
    ProofRequest,
    PublicProfile,
    Statement,
    Unlisted,
    Vouch,
)
from aggregation.pages.spreadsheet import csv_lines
from communities.consent.addresses import ratee_of
from communities.consent.holds import decided_by
from communities.consent.invitation_answers import invitations_to
from communities.consent.portal_withdrawals import portal_withdrawals_of
from communities.feedback.pseudonyms import pseudonyms
from communities.models import (
    Account,
    Community,
    Consent,
    EarlierVersion,
    Feedback,
    PendingAccount,
    RemovedCommunity,
    SetAside,
)
from communities.models.feedback import local_time
from oras.mail.unsolicited import has_unsubscribed
from oras.models import Delivery, Site, User

COLUMNS = [
    *("community", "member_id", "id", "time", "value", "rater", "rater_reputation"),
    *("amount", "currency", "role", "dimensions", "comment", "reply"),
]


def as_json(user: User) -> Iterator[str]:
    """Yield the export as one JSON object. The feedback comes last and is streamed, as it may be large."""
    yield (
        json.dumps(_records(user), cls=DjangoJSONEncoder, indent=1).removesuffix("\n}") + ',\n "feedback": ['
    )
    for number, rating in enumerate(_feedback(user)):
        yield ("," if number else "") + "\n  " + json.dumps(rating)
    yield "\n ]\n}\n"


def as_csv(user: User) -> Iterator[str]:
    flat = (
        each | {"dimensions": each["dimensions"] and json.dumps(each["dimensions"])}
        for each in _feedback(user)
    )
    return csv_lines(COLUMNS, ([rating[name] for name in COLUMNS] for rating in flat))


def _accounts(user: User) -> QuerySet[Account]:
    """Select the user's community accounts, including those whose invitation they have not answered yet."""
    ratee = ratee_of(user.pk)
    placeholders = filter(None, invitations_to(ratee).values_list("ratee", flat=True))
    return Account.objects.filter(ratee__in=[ratee.pk, *placeholders]).order_by("pk")


def _feedback(user: User) -> Iterator[dict[str, Any]]:
    for account in _accounts(user).select_related("community"):
        pseudonym = pseudonyms(account.community)
        for row in account.feedback.order_by("time", "pk").iterator():
            yield {
                "community": account.community.slug,
                "member_id": account.member_id,
                "id": row.external_id,
                "time": local_time(row.time, account.community.time_zone).isoformat(),
                "value": row.value,
                "rater": pseudonym(row),
                **{name: getattr(row, name) for name in COLUMNS[6:]},
            }


def _records(user: User) -> dict[str, Any]:
    mine, slug = {"ratee__user": user}, F("community__slug")
    accounts = _accounts(user)
    ratee = ratee_of(user.pk)
    sections = {
        "email_addresses": EmailAddress.objects.filter(user=user).values("email", "verified"),
        "unsubscribed_addresses": filter(has_unsubscribed, ratee.addresses.values_list("email", flat=True)),
        "accounts": accounts.values(
            "id", "member_id", "email", "name", "basis", "paused", "held_at", slug=slug
        ),
        "accounts_awaiting_an_answer": PendingAccount.objects.filter(account__in=accounts).values(
            "account_id", "counts_from"
        ),
        "open_invitations": invitations_to(ratee).values(
            "status", "created_at", "sent_at", "expires_at", slug=slug
        ),
        "verdicts_shown_to_managers": MemberVerdict.objects.filter(account__in=accounts).values(
            "account_id", "level", "chance", "flags", "reasons", "count", "complaints", "concern"
        ),
        "consent_record": Consent.objects.filter(**mine).values("at", "community_slug", "action", "basis"),
        "standing_instructions": decided_by(ratee, Community.objects.all())
        .values("kind", slug=slug)
        .distinct(),
        "standing_instructions_for_removed_communities": [
            {"kind": kind, "slug": removed.slug}
            for removed in RemovedCommunity.objects.all()
            for kind in sorted({kind for _, kind, _, owner in removed.holds if owner == ratee.pk})
        ],
        "earlier_versions_of_ratings": EarlierVersion.objects.filter(
            Q(account__in=accounts) | Q(**mine)
        ).values("value", "time", "comment", "reply", slug=slug),
        "ratings_written": (written := _ratings_written(accounts, Feedback)),
        "earlier_versions_of_ratings_written": _ratings_written(accounts, EarlierVersion),
        "imports_made": user.imports.values("at", "file", slug=slug),
        "records_set_aside": SetAside.objects.filter(account__in=accounts).values(
            "reason", "content", slug=slug
        ),
        "looked_up_by": LookUpLog.objects.filter(**mine).values("at", "site", by=F("agent__username")),
        "look_ups_made": LookUpLog.objects.filter(agent=user).values("at"),
        "certificates": Certificate.objects.filter(**mine).values(
            "issued_at", "expires_at", "token", "covers"
        ),
        "public_profile": PublicProfile.objects.filter(**mine).values(
            "handle", "published_at", "covers", "shows_activity", "shows_comments"
        ),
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
        "communities_suggested": user.community_suggestions.values("name", "runs_it", "at"),
        "api_keys": user.api_keys.values("name", "prefix", "created_at", "revoked_at"),
        "second_factors": Authenticator.objects.filter(user=user).values(
            "type", "created_at", "last_used_at"
        ),
        "actions_as_admin_or_manager": user.audit_entries.values("at", "action", "community"),
        "actions_by_admins": user.audit_mentions.values("at", "action"),
        **_site_records(user),
        "manages": user.managed_communities.values_list("slug", flat=True),
    }
    counts = Counter(rating["slug"] for rating in written)
    given = {name: counts[name] for name in accounts.values_list("community__slug", flat=True)}
    fields: tuple[str, ...] = "username", "first_name", "last_name", "email", "date_joined", "last_login"
    fields += "is_active", "approved", "admitting_invitation", "muted_mail"
    about: dict[str, Any] = {"user": {name: getattr(user, name) for name in fields}, "ratings_given": given}
    about["unlisted"] = Unlisted.objects.filter(**mine).exists()
    about["withdrawn_from_every_community"] = portal_withdrawals_of(ratee).exists()
    return about | {name: list(rows) for name, rows in sections.items()}


def _ratings_written(accounts: QuerySet[Account], model: type[Feedback | EarlierVersion]) -> list[Any]:
    """List the ratings and comments that these accounts gave to others, without saying who was rated."""
    return [
        {"slug": account.community.slug, "time": local_time(rating.time, account.community.time_zone)}
        | {name: getattr(rating, name) for name in ("value", "dimensions", "comment")}
        for account in accounts.select_related("community")
        for rating in model.objects.filter(community=account.community, rater_key=account.key).order_by(
            "time"
        )
    ]


def _site_records(user: User) -> dict[str, Any]:
    """Collect what is stored about the user for each site, without the hashes of its tokens."""
    name, slugs = F("site__client__name"), dict(Community.objects.values_list("pk", "slug"))
    subs = {site.pk: site.sub(user) for site in Site.objects.all()}

    def described(grant: Any) -> Any:
        communities = [slugs[pk] for pk in grant["communities"] if pk in slugs]
        return grant | {"sub": subs[grant["site_id"]], "communities": communities}

    common = "site_id", "communities"
    grants = user.site_grants.values(*common, "granted_at", "looked_up_at", "covers", "announced", name=name)
    ended = user.ended_site_grants.values(*common, "ended_at", "reason", name=name)
    webhooks = Delivery.objects.filter(sub__among=subs.values())
    return {
        "sites": map(described, grants),
        "sites_ended": map(described, ended),
        "site_tokens": Token.objects.filter(user=user).values(
            "type", "scopes", "created_at", "expires_at", name=F("client__name")
        ),
        "site_webhooks": webhooks.values("event", "created_at", "attempts", name=name),
    }
