from datetime import timedelta

import pytest
from allauth.account.models import EmailAddress
from django.contrib.admin.models import LogEntry
from django.test import Client
from django.utils import timezone

from communities import signals
from oras import tasks
from oras.audit.commands import audited_command
from oras.models import AuditEntry
from tests.oras.users import act, configure, make_admin
from tests.portal import ALEX, PASSWORD, form_values, run, sign_up

LOG = "/admin/oras/auditentry/"


@pytest.fixture
def admin(db):
    return make_admin()


def logged():
    return list(
        AuditEntry.objects.order_by("pk").values_list(
            "actor__username", "action", "community", "subject__username"
        )
    )


def edit(client, path, **changes):
    return client.post(path, form_values(client.get(path)) | changes)


def test_a_managers_forms_are_recorded_only_when_accepted(bazaar, alex):
    bazaar.managers.add((manager := sign_up("manager")).user)
    for outsider in Client(), alex:
        outsider.post("/manage/bazaar/pull/")
    edit(manager, "/manage/bazaar/settings/", gamma="much")
    edit(manager, "/manage/bazaar/settings/", gamma="5")
    configure(two_factor_required=True)
    manager.post("/manage/bazaar/settings/")
    assert logged() == [("manager", "Changed the settings", "bazaar", None)]


def test_an_admins_edits_actions_and_deletions_are_recorded(admin, alex, bazaar):
    edit(admin, f"/admin/oras/user/{alex.user.pk}/change/", first_name="Alexandra")
    edit(admin, f"/admin/oras/user/{alex.user.pk}/password/", password1=PASSWORD, password2=PASSWORD)
    act(admin, "suspend", alex.user)
    act(admin, "suspend", admin.user)
    act(admin, "suspend")
    act(admin, "made up", alex.user)
    admin.post(f"/admin/communities/community/{bazaar.pk}/delete/", {"post": "yes"})
    *about_alex, removal = logged()
    assert [(who, about) for who, _, _, about in about_alex] == [("admin", "alex")] * 3
    assert "First name" in about_alex[0][1]
    assert [entry[1] for entry in about_alex[1:]] == ["User: Changed password.", "User: Suspend"]
    assert (removal[0], removal[2]) == ("admin", "bazaar")


@pytest.mark.parametrize("by_admin", [True, False])
def test_a_deleted_user_leaves_no_name_or_address_in_any_log(admin, alex, bazaar, by_admin):
    bazaar.managers.add(alex.user)
    edit(alex, "/manage/bazaar/settings/")
    edit(admin, f"/admin/oras/user/{alex.user.pk}/change/", email=ALEX)
    edit(admin, f"/admin/account/emailaddress/{EmailAddress.objects.get().pk}/change/", primary="on")
    signals.audited.send(None, actor=admin.user, action=f"Careless words about {ALEX}")
    run("apikey", "alex")
    assert "alex" in admin.get(LOG).text
    if by_admin:
        admin.post(f"/admin/oras/user/{alex.user.pk}/delete/", {"post": "yes"})
    else:
        alex.post("/me/delete/", {"password": PASSWORD})
    admin.get(LOG)  # It shows Django's message about the deletion.
    page = admin.get(LOG).text
    assert "alex" not in page + str([*AuditEntry.objects.values(), *LogEntry.objects.values()])
    assert (len(logged()), "A deleted user" in page, "A command" in page) == (5 + by_admin, True, True)


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("community erase-member bazaar secret-id", [("Ran “community erase-member”", "bazaar")]),
        ("import_feedback bazaar alex.csv --ratee alex", [("Ran “import_feedback”", "bazaar")]),
        ("sync bazaar --accept-removals", [("Ran “sync --accept-removals”", "bazaar")]),
        ("createsuperuser --username alex", [("Ran “createsuperuser”", "")]),
        ("import_feedback bazaar alex.csv --dry-run", []),
        ("community list --json", []),
        ("score alex@example.com", []),
    ],
)
def test_a_command_is_recorded_without_its_arguments(bazaar, command, expected):
    with audited_command(command.split()):
        pass
    assert [entry[1:3] for entry in logged()] == expected


def test_a_command_that_fails_or_describes_itself_gets_no_entry_by_name(bazaar):
    with pytest.raises(SystemExit), audited_command(["community", "remove", "bazaar"]):
        raise SystemExit(1)
    with audited_command(["community", "remove", "bazaar"]):
        signals.audited.send(None, actor=None, action="Removed it", community="bazaar")
    assert logged() == [(None, "Removed it", "bazaar", None)]


def test_nobody_edits_the_log_and_it_is_kept_for_a_year(admin):
    for days in 366, 364:
        entry = AuditEntry.objects.create(action=f"{days} days ago", at=timezone.now() - timedelta(days=days))
    admin.post(f"{LOG}{entry.pk}/delete/", {"post": "yes"})
    admin.post(f"{LOG}{entry.pk}/change/", {"action": "Nothing"})
    admin.post(f"{LOG}add/", {"action": "Invented"})
    tasks.tidy()
    assert [entry[1] for entry in logged()] == ["364 days ago"]
