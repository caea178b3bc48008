"""The audit log of what admins and managers do.

The code that acts writes the entry: with `oras.audit.log.audit`, or in the apps below this one by sending
`communities.signals.audited`. An admin page does so through `communities.admin.audited.AuditedAdmin`.
"""
