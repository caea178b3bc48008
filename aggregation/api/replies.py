"""Reply bodies that only the API uses: a batch's "not found" entry, and the description of a model."""

from typing import Any, Literal

from msgspec import Struct


class NotFound(Struct, kw_only=True):
    """The entry in a batch's reply for a ratee who is unknown, or has paused or withdrawn their sharing."""

    ratee: str
    status: Literal["not_found"]
    score: None = None
    detail: str


class ModelInfo(Struct, kw_only=True):
    """A reputation model. `params` has the JSON Schema of each parameter, with this portal's default."""

    name: str
    title: str
    summary: str
    personal: bool
    version: int
    params: dict[str, dict[str, Any]]
