"""The row that a look-up reads for each account."""

from datetime import UTC, datetime
from typing import NamedTuple


class AccountRow(NamedTuple):
    """A shared account, with the revisions and digests that its cached ratings are checked against."""

    id: int
    ratee_id: int
    key: int
    revision: int
    rewritten: int
    failing: bool
    standing: int | None
    older_standing: int | None
    community_id: int
    settings_revision: int
    pass_revision: int | None
    failures: int
    synced: datetime | None
    set_aside: int

    @property
    def synced_at(self) -> datetime | None:
        return self.synced and self.synced.replace(tzinfo=self.synced.tzinfo or UTC)
