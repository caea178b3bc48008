"""How this app tells the apps that build on it. Each signal carries `community_id`."""

from django.dispatch import Signal

changed = Signal()
"""The community's feedback or settings changed, and that is committed."""

erased = Signal()
"""Accounts are being erased. It is sent inside that transaction, so derived data can go with them."""
