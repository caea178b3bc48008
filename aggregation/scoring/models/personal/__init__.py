"""Models whose score depends on who asks, from "A Survey on Reputation Systems for Artificial Societies".

The viewer is the person who asks, and a witness is another rater of the ratee. No model here sets
`Estimate.weights`, since outcome probabilities under those weights would reveal the witnesses' ratings.
"""

from aggregation.scoring.model import Model
from aggregation.scoring.models.personal import (
    advisors,
    avalanche,
    chains,
    favourite,
    marsh,
    regret,
    repage,
    trustnet,
    yenta,
    yu_singh,
)

MODELS: list[Model] = [
    marsh.MODEL,
    trustnet.MODEL,
    favourite.MODEL,
    chains.MODEL,
    advisors.MODEL,
    yu_singh.MODEL,
    avalanche.MODEL,
    regret.MODEL,
    repage.MODEL,
    yenta.MODEL,
]
