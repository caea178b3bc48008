"""The personal trust models, after "A Survey on Reputation Systems for Artificial Societies".

None of them gives `Estimate.weights`: outcome probabilities that followed those would spell out what the
witnesses said.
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
