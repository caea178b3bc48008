"""How this app tells the apps that build on it. Each is sent in the transaction that causes it."""

from django.dispatch import Signal

changed = Signal()
"""The feedback or settings of `community_id` have changed."""

erased = Signal()
"""Accounts of `ratee_ids` in `community_id` have been erased, so what was derived from them must go too."""

dropped = Signal()
"""Accounts in `community` are erased or change owner. `accounts` maps each id to its former ratee's."""

closing = Signal()
"""The accounts `account_ids` are about to be erased for lack of ratings, and may be opened again."""

undone = Signal()
"""An import has been undone, so the ratings and addresses that it brought are deleted for good."""

transferred = Signal()
"""Accounts pass to another ratee that stands for the same person. `ratee_ids` pairs old with new ids."""

notify = Signal()
"""Tell the users `user_ids` by mail: its `kind`, a sentence of `text`, and an optional `path`."""

audited = Signal()
"""An `actor` (an admin or manager, or None for a command) did `action`, perhaps to a `community` slug."""
