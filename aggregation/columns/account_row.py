"""The database row that a look-up reads for each of a ratee's accounts."""

from datetime import UTC, datetime
from typing import NamedTuple

from communities.models.state import is_linked_stale, is_stale


class AccountRow(NamedTuple):
    """One shared account as a look-up reads it: its ids, the state of its syncs, and its version numbers.

    The version numbers (revisions and digests) tell whether the account's cached ratings are still current.
    """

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
    linked: bool = False
    read: datetime | None = None
    defaults_edited: datetime | None = None
    """When the scoring models' default parameters were last edited. A change invalidates their cache."""

    @property
    def synced_at(self) -> datetime | None:
        """When the account's ratings were last fetched from its community.

        An account that its owner has linked is fetched on its own, so it has its own time. Any other account
        has the time of the whole community's last fetch.
        """
        moment = self.read if self.linked else self.synced
        return moment and moment.replace(tzinfo=moment.tzinfo or UTC)

    def is_stale(self, pull_minutes: int) -> bool:
        if self.linked:
            return self.failing or is_linked_stale(pull_minutes, self.synced_at)
        return self.failing or is_stale(pull_minutes, self.failures, self.synced_at)
