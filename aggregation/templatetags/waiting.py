"""Template tags that count what waits for the signed-in user's decision."""

from typing import Any

from django import template

from aggregation.disputes.opening import decided_by

register = template.Library()


@register.simple_tag
def open_disputes(user: Any) -> int:
    return decided_by(user).filter(decision="").count()
