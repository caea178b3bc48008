"""The site: settings, users, mail, the audit log, backups, and the commands that run it all."""

__version__ = "0.3.0"
