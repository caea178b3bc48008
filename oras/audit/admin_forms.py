"""Describing what a form of Django's admin does, by the model's name and never by a row's own text."""

from datetime import datetime
from typing import Any

from django.contrib.admin.models import DELETION, LogEntry
from django.contrib.admin.utils import model_format_dict, unquote
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from communities.models import Community
from oras.audit.log import Action
from oras.models import User


def edits_since(user: Any, began: datetime) -> list[Action]:
    """The additions and changes in Django's admin history, which knows the fields that were changed."""
    edits = LogEntry.objects.filter(user=user.pk, action_time__gte=began).exclude(action_flag=DELETION)
    return [_action(edit.get_edited_object(), edit.get_change_message()) for edit in edits.order_by("pk")]


def intended_actions(request: Any, model_admin: Any, object_id: str | None) -> list[Action]:
    """A deletion or an action from a list's menu, once for each row."""
    route = request.resolver_match.url_name
    if object_id:
        ids = [unquote(object_id)]
        text = _("Deleted.") if route.endswith("_delete") else _("Sent the form “%s”") % route
    elif chosen := model_admin.get_actions(request).get(request.POST.get("action")):
        ids = request.POST.getlist("_selected_action")
        text = chosen[2] % model_format_dict(model_admin.opts)
        if request.POST.get("select_across") == "1":
            text += " " + _("(with all others that the list's filter matches)")
    else:
        return []
    return [_action(row, text) for id_ in ids if (row := model_admin.get_object(request, id_))]


def _action(row: Any, text: str) -> Action:
    community = row if isinstance(row, Community) else getattr(row, "community", None)
    user_id = row.pk if isinstance(row, User) else getattr(row, "user_id", None)
    return Action(f"{capfirst(row._meta.verbose_name)}: {text}", getattr(community, "slug", ""), user_id)
