"""The audit log's table."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from oras.models.users import User


class AuditEntry(models.Model):
    """One thing that an admin or manager did.

    People appear only as foreign keys, never in the text, so deleting a user removes them from the log.
    """

    at = models.DateTimeField(_("when"), default=timezone.now, db_index=True)
    actor = models.ForeignKey(User, models.SET_NULL, null=True, related_name="audit_entries")
    by_command = models.BooleanField(_("command line"), default=False)
    action = models.TextField(_("action"))
    community = models.CharField(_("community"), max_length=100, blank=True)
    """The community's slug, which stays when the community is removed."""
    subject = models.ForeignKey(
        User, models.SET_NULL, verbose_name=_("concerns"), null=True, related_name="audit_mentions"
    )

    class Meta:
        verbose_name = _("audit entry")
        verbose_name_plural = _("audit log")
        ordering = ["-pk"]
        default_permissions = ["view"]

    def __str__(self) -> str:
        return self.action
