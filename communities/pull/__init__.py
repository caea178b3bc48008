"""Fetching what is new from a community.

All state is in the database, so a pull may stop or repeat safely.
"""

from communities.jobs.pulls import PULL
from communities.pull.schedule import PullResult, due_communities, pull_if_due, pull_now

__all__ = ["PULL", "PullResult", "due_communities", "pull_if_due", "pull_now"]
