"""The signals by which this app notifies the other apps.

Each is sent inside the transaction that causes it.
"""

from django.dispatch import Signal

changed = Signal()
"""Sent when the feedback or settings of `community_id` have changed."""

erased = Signal()
"""Sent when accounts of `ratee_ids` in `community_id` are erased, so that derived data is erased too."""

dropped = Signal()
"""Sent when accounts in `community` are erased or change owner. `accounts` maps each to its former ratee."""

closing = Signal()
"""Sent before the accounts `account_ids` are erased for lack of ratings. They may be opened again later."""

undone = Signal()
"""Sent when an import has been undone, so the ratings and addresses that it brought are deleted for good."""

transferred = Signal()
"""Sent when accounts move to another ratee who is the same person. `ratee_ids` pairs old with new ids."""

notify = Signal()
"""Sent to have the users `user_ids` mailed, with the mail's `kind`, its `text` and an optional `path`."""

audited = Signal()
"""Sent to write an audit entry: `actor` (None for a command) did `action`, perhaps to a `community` slug."""
