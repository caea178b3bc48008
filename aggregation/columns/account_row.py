"""The row that a look-up reads for each account."""

from datetime import UTC, datetime
from typing import NamedTuple

from communities.models.state import is_linked_stale, is_stale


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
    linked: bool = False
    read: datetime | None = None
    defaults_edited: datetime | None = None
    """The time of the last change to the models' default parameters, which is their cache's version."""

    @property
    def synced_at(self) -> datetime | None:
        """The time of the account's last pull. A linked account is pulled apart from its community."""
        moment = self.read if self.linked else self.synced
        return moment and moment.replace(tzinfo=moment.tzinfo or UTC)

    def is_stale(self, pull_minutes: int) -> bool:
        if self.linked:
            return self.failing or is_linked_stale(pull_minutes, self.synced_at)
        return self.failing or is_stale(pull_minutes, self.failures, self.synced_at)
