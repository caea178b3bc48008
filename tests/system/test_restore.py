"""A backup carries the site's own tables, and both keys of a rotation that was cut short."""

import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.totp.internal.auth import TOTP

from communities.db import keys
from oras.mail.notifications import notify
from oras.mail.outbox import queue_mail
from oras.mail.watch import check_communities
from oras.models import AuditEntry, CommunityWatch, Notification, PortalSettings, QueuedMail, User
from tests.portal import ALEX, add_community
from tests.system.installation import Installation

pytestmark = pytest.mark.slow


def fill():
    user = User.objects.create_user("alex", approved=False, muted_mail=["proof"])
    PortalSettings.objects.create(pk=1, terms="Be fair.", two_factor_required=True)
    AuditEntry.objects.create(actor=user, action="Did it", subject=user)
    TOTP.activate(user, "TOTPSECRET")
    queue_mail(user, ALEX, "Subject", "Waiting mail")
    notify("account", [user.pk], "Waiting news")
    add_community("shop")
    check_communities()
    return contents()


def contents():
    models = AuditEntry, Authenticator, CommunityWatch, Notification, PortalSettings, QueuedMail, User
    secrets = [
        Authenticator.objects.get().data["secret"],
        Notification.objects.get().encrypted_text,
        QueuedMail.objects.get().encrypted_message,
    ]
    return [[repr(model.objects.values().get()) for model in models], list(map(keys.decrypt, secrets))]


def test_a_backup_from_the_middle_of_a_rotation_restores_whole(tmp_path, site):
    with Installation(tmp_path / "old", "", "", ORAS_CREDENTIALS_KEY="first") as old:
        old.migrate()
        before = old.call(fill)
        old.env |= {"ORAS_CREDENTIALS_KEY": "second", "ORAS_OLD_CREDENTIALS_KEY": "first"}
        old.run("backup", backup := tmp_path / "backup.gz")
    site.run("restore", backup)
    assert site.call(contents) == before
    assert before[1][:2] == ["TOTPSECRET", "Waiting news"]
    assert "Encrypted 3 values" in site.run("rotate_credentials_key")
    assert not (site.folder / "data/keys/old_credentials").exists()
