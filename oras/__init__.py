"""The portal's Django project: settings, users, mail, the audit log, backups, and its commands."""

__version__ = "0.3.0"
