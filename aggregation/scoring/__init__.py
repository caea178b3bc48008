"""Reputation models as a plain library: NumPy only, with no Django, no I/O and no clock.

The names exported here are the library's public surface.
"""

from aggregation.scoring.agreement import Suggestion, suggest_weights
from aggregation.scoring.combine import GlobalScore, global_score
from aggregation.scoring.everyone import score_everyone
from aggregation.scoring.filters import Filters
from aggregation.scoring.graph import RatingGraph
from aggregation.scoring.local import LocalScore, local_score, needs_graph
from aggregation.scoring.model import Context
from aggregation.scoring.models.forecast.fits import refit_due
from aggregation.scoring.models.forecast.fitting import fit
from aggregation.scoring.params import InvalidParam
from aggregation.scoring.ratings import Outcome, Ratings
from aggregation.scoring.registry import MODELS
from aggregation.scoring.standing import default_anchors, with_standing
from aggregation.scoring.timeline import HistoryPoint, history
from aggregation.scoring.verdict import RecordSummary, Verdict, summarise_record, verdict_for
from aggregation.scoring.warnings import ScoreWarning, warnings_for, warnings_for_result

Caution = ScoreWarning  # The name of this class in earlier releases, which stays public.

__all__ = [
    "MODELS",
    "Caution",
    "Context",
    "Filters",
    "GlobalScore",
    "HistoryPoint",
    "InvalidParam",
    "LocalScore",
    "Outcome",
    "RatingGraph",
    "Ratings",
    "RecordSummary",
    "ScoreWarning",
    "Suggestion",
    "Verdict",
    "default_anchors",
    "fit",
    "global_score",
    "history",
    "local_score",
    "needs_graph",
    "refit_due",
    "score_everyone",
    "suggest_weights",
    "summarise_record",
    "verdict_for",
    "warnings_for",
    "warnings_for_result",
    "with_standing",
]
