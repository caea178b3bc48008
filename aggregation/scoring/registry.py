"""Every reputation model, by its public name. A new model is one file in `models/` and one line here."""

from collections.abc import Mapping

from aggregation.scoring.model import Model
from aggregation.scoring.models import baselines, oras

_ALL: list[Model] = [
    oras.MODEL,
    baselines.MEAN,
    baselines.PERCENT_POSITIVE,
    baselines.BETA,
]

MODELS: Mapping[str, Model] = {model.name: model for model in _ALL}
DEFAULT_MODEL = oras.MODEL.name
