"""The audit log of what admins and managers do.

Code may describe its own action by sending `communities.signals.audited`. Where it does not, `pages` and
`commands` write an entry from the route or the command's name.
"""
