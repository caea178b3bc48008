"""Reputation models as a plain library: NumPy only, with no Django, no I/O and no clock.

The names exported here are the library's public surface.
"""

from aggregation.scoring.combine import GlobalScore, global_score
from aggregation.scoring.filters import Filters
from aggregation.scoring.graph import RatingGraph
from aggregation.scoring.local import LocalScore, local_score, needs_graph
from aggregation.scoring.model import Context
from aggregation.scoring.params import InvalidParam
from aggregation.scoring.ratings import Outcome, Ratings
from aggregation.scoring.registry import MODELS
from aggregation.scoring.standing import with_standing
from aggregation.scoring.timeline import HistoryPoint, history

__all__ = [
    "MODELS",
    "Context",
    "Filters",
    "GlobalScore",
    "HistoryPoint",
    "InvalidParam",
    "LocalScore",
    "Outcome",
    "RatingGraph",
    "Ratings",
    "global_score",
    "history",
    "local_score",
    "needs_graph",
    "with_standing",
]
