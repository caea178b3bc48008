"""The verdict's thresholds.

docs/reference/verdict.md has the rules, and docs/research/evidence.md says how they were chosen.

Evidence is counted in credible raters: each rating has a weight from 0 to 1, and a rater's praise adds up to
at most 1, as do their complaints.
"""

from aggregation.scoring.ratings import DAY

YEAR = 365 * DAY

GOOD_FROM, POOR_BELOW = 0.92, 0.6
"""The chances that divide `good`, `caution` and `poor`."""
ENOUGH, ENOUGH_FOR_POOR = 5.5, 0.75
"""A verdict needs more praise than five accounts can give. `poor` needs only one credible rater."""
HISTORY_DAYS, HISTORY_SPAN = 6, 14
"""A verdict other than `poor` also needs praise on this many days, which span at least this many."""
SEVERAL = 2.5
"""This much evidence is more than two accounts can supply."""
LEAST_MARGIN, MOST_MARGIN = 0.01, 0.05
"""A rate is worse than usual above twice the usual one plus the first margin, or above it plus the second."""
FEW_ACCOUNTS, FEW_ACCOUNTS_FLOOR = 5, 0.7
"""This many complainers cannot take the chance below the floor, if the record is otherwise solid and good."""
SOLID, LONG = 10, 25
"""The praise that makes a record solid, and long. About 30 ordinary raters make a long one."""
RUN, LATEST = 2, 5
"""This many complaints among a community's latest raters are a run."""
RECENT = YEAR
"""A complaint or a burst is recent for this long."""
INACTIVE = 2 * YEAR
"""A ratee who has had no praise for this long is inactive."""
