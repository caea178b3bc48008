"""The personal trust models."""

from aggregation.scoring.model import Model

MODELS: list[Model] = []
