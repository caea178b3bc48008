"""Pulls: fetching new members and ratings from a community's server.

All progress is kept in the database, so a pull can safely be stopped or repeated.
"""

from communities.jobs.pulls import PULL
from communities.pull.schedule import PullResult, due_communities, pull_if_due, pull_now

__all__ = ["PULL", "PullResult", "due_communities", "pull_if_due", "pull_now"]
