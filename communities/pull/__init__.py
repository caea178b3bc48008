"""Pulling a community. The database holds all of the state, so a pull may stop or repeat at any point."""

from communities.jobs.pulls import PULL
from communities.pull.schedule import PullResult, due_communities, pull_if_due, pull_now

__all__ = ["PULL", "PullResult", "due_communities", "pull_if_due", "pull_now"]
