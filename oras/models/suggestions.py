"""The model of users' requests that a community be added to this portal."""

import re

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from communities.models.community import comparable
from oras.models.users import User

_WEB_ADDRESS = re.compile(r"(?:https?://)?(?:www\.)?([^/?#]+?)(?:\.com?|\.org)?\.[a-z]{2,}(?:[/?#].*)?")


def suggestion_key(name: str) -> str:
    """Reduce a community's name or URL to a key that its different spellings share.

    Both "Old Books" and "www.oldbooks.co.uk/me" give "oldbooks".
    """
    plain = comparable(name)
    address = _WEB_ADDRESS.fullmatch(plain)
    return (address[1] if address else plain)[:100]


class CommunitySuggestion(models.Model):
    """A community that one user has asked for, under "Mine is not here"."""

    user = models.ForeignKey(User, models.CASCADE, related_name="community_suggestions")
    name = models.CharField(_("name"), max_length=100)
    key = models.CharField(max_length=100, editable=False)
    """The name's `suggestion_key`. Suggestions with the same key are counted together."""
    runs_it = models.BooleanField(default=False)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = _("suggested community")
        verbose_name_plural = _("suggested communities")
        constraints = [models.UniqueConstraint(name="one_suggestion_per_user", fields=["key", "user"])]

    def __str__(self) -> str:
        return f"suggestion {self.pk}"  # Not the name, since Django's log of deletions keeps this text.
