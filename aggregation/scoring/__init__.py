"""Reputation models as a plain library: NumPy only, with no Django, no I/O and no clock.

The names exported here are the library's public surface.
"""

from aggregation.scoring.combine import GlobalScore, global_score
from aggregation.scoring.local import LocalScore, local_score
from aggregation.scoring.model import Context
from aggregation.scoring.params import InvalidParam
from aggregation.scoring.ratings import Outcome, Ratings
from aggregation.scoring.registry import MODELS
from aggregation.scoring.standing import with_standing

__all__ = [
    "MODELS",
    "Context",
    "GlobalScore",
    "InvalidParam",
    "LocalScore",
    "Outcome",
    "Ratings",
    "global_score",
    "local_score",
    "with_standing",
]
