"""A look-up by someone who is signed in or has an API key."""

from collections.abc import Sequence
from typing import Any

from aggregation.inquiry import Inquiry, Viewer, resolve
from aggregation.query import Query


def look_up(user: Any, queries: Sequence[Query], *, prefix: str = "") -> list[Inquiry | None]:
    return resolve(queries, Viewer(user_id=user.pk), prefix=prefix)
