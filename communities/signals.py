"""How this app tells the apps that build on it. Each signal carries `community_id`."""

from django.dispatch import Signal

changed = Signal()
"""The community's feedback or settings have changed."""

erased = Signal()
"""Accounts of `ratee_ids` have been erased. It is sent in that transaction, so derived data can go too."""
