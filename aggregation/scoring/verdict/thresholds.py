"""The verdict's thresholds. docs/verdict.md says how they were chosen.

Evidence is counted in credible raters: each rating has the forecast's weight, and a rater counts at most 1.
"""

GOOD_FROM, POOR_BELOW = 0.92, 0.6
"""The chances that divide `good`, `caution` and `poor`."""
ENOUGH, ENOUGH_FOR_POOR = 5.5, 0.75
"""The least evidence for a verdict: more than five accounts can supply, and for `poor` one credible rater."""
FEW_ACCOUNTS, LONG_RECORD, CLEAN_SHARE, FEW_ACCOUNTS_FLOOR = 5, 10, 0.1, 0.7
"""Complaints by `FEW_ACCOUNTS` cannot take the chance below the floor, if the rest of the record has at least
`LONG_RECORD` good evidence and at most `CLEAN_SHARE` as much bad."""
ABOVE_PLAIN = 0.15
"""The most that the forecast may exceed the plain record by, so that a good spell cannot erase a bad past."""
RUN = 2
"""This many complaints among a community's latest raters are a run."""
RECENT_DAYS = 180
"""A run no longer counts once a solid record elsewhere has gone on for this long after it."""
