from datetime import timedelta

import pytest
from allauth.account.models import EmailAddress
from django.contrib.admin import site
from django.contrib.admin.models import LogEntry
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from communities import signals
from communities.admin.audited import AuditedAdmin
from oras import tasks
from oras.models import ApiKey, AuditEntry
from tests.oras.sites.marketplace import add_site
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
    assert [entry[1] for entry in about_alex[1:]] == ["User: Changed password.", "User: Suspended."]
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
        ("community add forum --scale stars", [("Added the community", "forum")]),
        ("community key bazaar", [("Made a new pull key", "bazaar")]),
        ("community erase-member bazaar secret-id --even", [("Erased a member", "bazaar")]),
        ("community suspend bazaar", [("Suspended the community", "bazaar")]),
        ("community resume bazaar", []),  # It is not suspended.
        ("community list", []),
        ("import_feedback bazaar alex.csv --consent-attested", [("Ran import", "bazaar")]),
        ("import_feedback bazaar alex.csv --consent-attested --dry", []),
        ("rotate_signing_key", [("Rotated the signing key", "")]),
        ("rotate_signing_key --dist", [("Rotated the signing key, and distrusted the older ones", "")]),
        ("site new-signing-key", [("Replaced the key that signs ID tokens", "")]),
    ],
)
def test_a_command_records_what_it_did_however_it_was_typed(bazaar, command, expected, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "alex.csv").write_text(f"ratee,value,time\n{ALEX},positive,2024-01-01\n")
    run(*command.split())
    assert [(action.rstrip(" 0123456789"), slug) for _, action, slug, _ in logged()] == expected


def test_the_commands_for_users_and_sites_are_recorded_unless_they_fail(db, monkeypatch):
    monkeypatch.setattr("getpass.getpass", lambda prompt: PASSWORD)
    client_id = add_site("Shop")["client_id"]
    for command in (
        "createsuperuser --noinput --username root --email a@example.com",
        f"site remove {client_id}",
    ):
        run(*command.split())
        with pytest.raises(CommandError):
            run(*command.split())
    run("changepassword", "root")
    assert logged()[1:] == [
        (None, "Made an admin", "", "root"),
        (None, "Removed the site “Shop”", "", None),
        (None, "Changed a password", "", "root"),
    ]


def test_every_admin_page_and_every_action_of_its_list_is_recorded(admin, alex, feed):
    pages = {model: page for model, page in site._registry.items() if model is not AuditEntry}
    assert [model for model, page in pages.items() if not isinstance(page, AuditedAdmin)] == []
    EmailAddress.objects.update(verified=False)
    ApiKey.issue(alex.user)
    counts = {}
    for model, page in pages.items():
        for action in page.actions or ():
            form = {"action": action, "index": 0, "_selected_action": model.objects.earliest("-pk").pk}
            before = AuditEntry.objects.count()
            admin.post(reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist"), form)
            counts[model, action] = AuditEntry.objects.count() - before
    assert len(counts) >= 9
    assert counts == dict.fromkeys(counts, 1)


def test_a_lookup_table_is_recorded_when_it_is_saved_and_not_when_it_is_previewed(admin, bazaar):
    edit(admin, "/manage/bazaar/tables/overall/")
    edit(admin, "/manage/bazaar/tables/overall/", save="")
    assert logged() == [("admin", "Changed a lookup table", "bazaar", None)]


def test_nobody_edits_the_log_and_it_is_kept_for_a_year(admin):
    for days in 366, 364:
        entry = AuditEntry.objects.create(action=f"{days} days ago", at=timezone.now() - timedelta(days=days))
    admin.post(f"{LOG}{entry.pk}/delete/", {"post": "yes"})
    admin.post(f"{LOG}{entry.pk}/change/", {"action": "Nothing"})
    admin.post(f"{LOG}add/", {"action": "Invented"})
    tasks.tidy()
    assert [entry[1] for entry in logged()] == ["364 days ago"]


def test_an_upload_is_recorded_without_its_name(admin, bazaar):
    for file in "", SimpleUploadedFile("alex.csv", b"ratee,value,time"):
        admin.post("/manage/bazaar/import/", {"file": file})
    assert logged() == [("admin", "Uploaded a file", "bazaar", None)]
