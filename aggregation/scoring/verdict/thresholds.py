"""The thresholds that decide a verdict's level and flags, such as the lowest chance that can be `good`.

docs/reference/verdict.md has the rules, and docs/research/evidence.md says how they were chosen.

In this package, a complaint is a negative rating and praise is any other rating. Evidence is a sum of rating
weights, each from 0 to 1. One rater's praise adds up to at most 1, and so do their complaints, so evidence
can be read as a number of credible raters.
"""

from aggregation.scoring.ratings import DAY

YEAR = 365 * DAY

GOOD_FROM, POOR_BELOW = 0.92, 0.6
"""The lowest chance that can be `good`, and the chance below which a verdict is `poor`."""
ENOUGH, ENOUGH_FOR_POOR = 5.5, 0.75
"""The praise that `good` and `caution` need, and the evidence that `poor` needs.

The first is more than five accounts can give. One credible rater can give the second.
"""
HISTORY_DAYS, HISTORY_SPAN = 6, 14
"""`good` and `caution` also need praise on this many different days, which span at least this many days."""
SEVERAL = 2.5
"""The least evidence that counts as several ratings. It is more than two accounts can supply."""
LEAST_MARGIN, MOST_MARGIN = 0.01, 0.05
"""The margins above which a ratee's complaint rate is worse than the community's usual rate u.

The rate must exceed 2u + `LEAST_MARGIN` or u + `MOST_MARGIN`, whichever is lower.
"""
FEW_ACCOUNTS, FEW_ACCOUNTS_FLOOR = 5, 0.7
"""`FEW_ACCOUNTS` complainers cannot take an otherwise solid, good ratee below `FEW_ACCOUNTS_FLOOR`."""
SOLID, LONG = 10, 25
"""The weight of praise at which a record is called solid, and long. A long one takes about 30 raters."""
RUN, LATEST = 2, 5
"""`recent_complaints` is flagged when `RUN` of a ratee's `LATEST` raters in one community complained."""
RECENT = YEAR
"""How long a complaint or a burst of praise counts as recent, in seconds."""
INACTIVE = 2 * YEAR
"""A ratee who has had no praise for this long is inactive."""
