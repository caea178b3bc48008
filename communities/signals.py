"""The signals by which this app notifies the other apps.

Each is sent inside the transaction that causes it.
"""

from django.dispatch import Signal

changed = Signal()
"""Sent when the feedback or settings of `community_id` have changed."""

erased = Signal()
"""Sent when accounts of `ratee_ids` in `community_id` are erased, so that derived data is erased too."""

dropped = Signal()
"""Sent when accounts in `community` are erased or change owner.

`accounts` maps each account's id to the id of the ratee who owned it.
"""

closing = Signal()
"""Sent before the accounts `account_ids` are erased for lack of ratings. They may be opened again later."""

undone = Signal()
"""Sent when an import has been undone, so the ratings and addresses that it brought are deleted for good."""

transferred = Signal()
"""Sent when accounts move from one Ratee row to another that stands for the same person.

`ratee_ids` is a list of (old id, new id) pairs.
"""

notify = Signal()
"""Sent to have an e-mail delivered to the users `user_ids`.

It carries the mail's category (`kind`), its `text`, and optionally the `path` of a page to link to.
"""

audited = Signal()
"""Sent to record in the audit log that the user `actor` did `action`.

`actor` is None for the command line. `community` is the slug of the community concerned, if any.
"""
