"""Finding a ratee's shared accounts by an exact e-mail address or member id.

Ratees who have paused, have withdrawn or are unlisted are treated as unknown. So are invited members: their
placeholder ratee has no address, and their member id finds nothing.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from unicodedata import normalize

from aggregation.columns.account_row import AccountRow
from communities.db.prepared import execute, marks
from communities.feedback.records import is_storable, member_id
from communities.models import Account

_ACCOUNTS = """
    SELECT {asked}, a.id, a.ratee_id, a.key, a.revision, a.rewritten, a.last_error <> '', st.digest,
           st.older_digest, s.community_id, s.settings_revision, p.revision, s.failures, s.synced_at,
           (SELECT COUNT(*) FROM communities_setaside WHERE account_id = a.id), a.basis = 'ratee', a.read_at,
           (SELECT history_date FROM aggregation_historicalmodeldefaults ORDER BY history_id DESC LIMIT 1)
    FROM {table} asked
    JOIN communities_account a ON a.ratee_id = asked.{ratee} AND NOT a.paused AND a.held_at IS NULL
    JOIN communities_communitystate s ON s.community_id = a.community_id AND NOT s.suspended
    LEFT JOIN aggregation_communitypass p ON p.community_id = a.community_id
    LEFT JOIN aggregation_standing st ON st.account_id = a.id
    WHERE {where} {asked} IN ({{marks}})
    ORDER BY a.id
"""
_LISTED = "NOT EXISTS (SELECT 1 FROM aggregation_unlisted WHERE ratee_id = asked.ratee_id) AND"
_BY_ADDRESS = _ACCOUNTS.format(
    table="communities_address", asked="asked.email", ratee="ratee_id", where=_LISTED
)
_BY_RATEE = _ACCOUNTS.format(table="communities_ratee", asked="asked.id", ratee="id", where="")
_ACCEPTED_BY_RATEE = _ACCOUNTS.format(
    table="communities_ratee",
    asked="asked.id",
    ratee="id",
    where="NOT EXISTS (SELECT 1 FROM communities_pendingaccount WHERE account_id = a.id) AND",
)
_BY_ACCOUNT = _ACCOUNTS.format(
    table="communities_account", asked="asked.id", ratee="ratee_id", where="a.id = asked.id AND"
)
_BY_MEMBER = _ACCOUNTS.format(
    table="communities_account",
    asked="asked.member_id",
    ratee="ratee_id",
    where=f"""{_LISTED} asked.community_id = (
            SELECT id FROM communities_community JOIN communities_communitystate ON community_id = id
            WHERE slug = %s AND NOT suspended
        ) AND NOT asked.paused AND asked.held_at IS NULL AND asked.basis <> 'invited' AND""",
)


def find_accounts(identifiers: Iterable[str]) -> dict[str, list[AccountRow]]:
    """Map each e-mail address or `slug:member-id` that is found to its ratee's shared accounts."""
    wanted = defaultdict[str, dict[str, str]](dict)
    for identifier in filter(is_storable, identifiers):
        slug, colon, member = identifier.strip().partition(":")
        if not colon:
            wanted[""][identifier] = slug.lower()
        elif slug:
            wanted[slug.lower()][identifier] = member_id(member.strip())
    found: dict[str, list[AccountRow]] = {}
    for slug, asked in wanted.items():
        # An id with accents is found whether they are stored composed or decomposed.
        spellings = {
            key: [value, *(normalize(form, value) for form in ("NFC", "NFD"))] for key, value in asked.items()
        }
        values = {value for each in spellings.values() for value in each}
        rows = _select(_BY_MEMBER, values, slug) if slug else _select(_BY_ADDRESS, values)
        found |= {
            key: rows[value] for key, each in spellings.items() for value in reversed(each) if value in rows
        }
    return found


def accounts_of(ratee_id: int, *, pending: bool = True) -> list[AccountRow]:
    """Return the shared accounts of the ratee with this id, even if the ratee is hidden from look-ups.

    With `pending`, accounts that the ratee has not accepted yet are included.
    """
    return accounts_of_each([ratee_id], pending=pending)


def accounts_of_each(ratee_ids: Collection[int], *, pending: bool = True) -> list[AccountRow]:
    found = _select(_BY_RATEE if pending else _ACCEPTED_BY_RATEE, ratee_ids)
    return [account for accounts in found.values() for account in accounts]


def sample_accounts(community_id: int, most: int) -> list[AccountRow]:
    """Return a sample of up to `most` of a community's shared accounts.

    The accounts with the lowest hashed member ids are taken, which is as good as random, and repeatable.
    """
    ids = list(
        Account.objects.filter(community=community_id).order_by("key").values_list("pk", flat=True)[:most]
    )
    return [account for [account] in _select(_BY_ACCOUNT, ids).values()] if ids else []


def _select(sql: str, asked: Collection[str | int], *first: str) -> dict[str | int, list[AccountRow]]:
    found = defaultdict(list)
    for value, *fields in execute(sql.format(marks=marks(asked)), [*first, *asked]):
        found[value].append(AccountRow(*fields))
    return found
