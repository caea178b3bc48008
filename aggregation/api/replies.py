"""The reply types that the API uses and the pages do not."""

from typing import Any, Literal

from msgspec import Struct


class NotFound(Struct, kw_only=True):
    """A batch's entry for a ratee who is unknown, paused or withdrawn."""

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
