"""Every reputation model, by its public name. A new model is one file in `models/` and one line here."""

from collections.abc import Mapping

from aggregation.scoring.model import Model
from aggregation.scoring.models import ata, baselines, forecast, histos, median, oras, personal, sporas
from aggregation.scoring.params import not_one_of

_ALL: list[Model] = [
    oras.MODEL,
    forecast.MODEL,
    sporas.MODEL,
    histos.MODEL,
    ata.MODEL,
    median.MODEL,
    baselines.MEAN,
    baselines.PERCENT_POSITIVE,
    baselines.BETA,
    *personal.MODELS,
]

MODELS: Mapping[str, Model] = {model.name: model for model in _ALL}
DEFAULT_MODEL = oras.MODEL.name


def model_named(name: str) -> Model:
    if name not in MODELS:
        raise not_one_of("model", MODELS)
    return MODELS[name]
