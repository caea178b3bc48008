"""Pulling a community. The database holds all of the state, so a pull may stop or repeat at any point."""

from communities.pull.schedule import PULL, Report, due_communities, pull_if_due, pull_now

__all__ = ["PULL", "Report", "due_communities", "pull_if_due", "pull_now"]
