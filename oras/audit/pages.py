"""Auditing every form that is accepted under /admin/ and /manage/. An accepted form ends in a redirect."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from oras.audit.admin_forms import edits_since, intended_actions
from oras.audit.log import Action, audit, entries_written
from oras.models import User

MANAGER_ACTIONS = {
    "manage_pull": _("Asked for a pull"),
    "manage_settings": _("Changed the settings"),
    "manage_table": _("Changed a lookup table"),
    "manage_import": _("Uploaded a file"),
    "upload": _("Started an import or its dry run"),
}
"""By route. Any other route is recorded by its name."""
_TO_SIGN_IN = "/accounts/", "/admin/login/"


class AuditForms:
    """It goes after the middleware that turns users away, so that it sees only forms that reach a view."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponseBase:
        if request.method != "POST" or not request.path.startswith(("/admin/", "/manage/")):
            return self.get_response(request)
        began, request.actions_to_audit = timezone.now(), []
        with entries_written() as written:
            response = self.get_response(request)
        if not written and _accepted(request, response):
            for action in edits_since(request.user, began) or request.actions_to_audit:
                subject = User.objects.filter(pk=action.user_id or 0).first()
                audit(request.user, action.text, action.community, subject)
        return response

    def process_view(self, request: Any, view: Any, args: Any, kwargs: dict[str, Any]) -> None:
        """Describe the form before the view runs, which may delete the rows that it is about."""
        if not hasattr(request, "actions_to_audit"):
            return
        if not hasattr(view, "model_admin"):
            route = request.resolver_match.url_name
            text = MANAGER_ACTIONS.get(route) or _("Sent the form “%s”") % route
            request.actions_to_audit = [Action(str(text), kwargs.get("slug", ""))]
        elif request.user.is_staff:
            request.actions_to_audit = intended_actions(request, view.model_admin, kwargs.get("object_id"))


def _accepted(request: Any, response: HttpResponseBase) -> bool:
    """A redirect is a refusal if it leads to signing in, or comes with an error message."""
    if response.status_code != 302 or response["Location"].startswith(_TO_SIGN_IN):
        return False
    return all(message.level < messages.ERROR for message in request._messages._queued_messages)
