import pytest
from django.contrib.auth.models import Permission

from oras.models import User
from tests.oras.users import act, make_admin
from tests.portal import PASSWORD, form_values, sign_up


def without(flag):
    def change(admin):
        page = f"/admin/oras/user/{admin.user.pk}/change/"
        return admin.post(page, {name: v for name, v in form_values(admin.get(page)).items() if name != flag})

    return change


def suspended_by_staff(admin):
    staff = sign_up(f"staff{User.objects.count()}")
    staff.user.is_staff = True
    staff.user.save()
    staff.user.user_permissions.add(Permission.objects.get(codename="change_user"))
    return act(staff, "suspend", admin.user)


WAYS_TO_GO = {
    "own page": lambda admin: admin.post("/me/delete/", {"password": PASSWORD}),
    "admin page": lambda admin: admin.post(f"/admin/oras/user/{admin.user.pk}/delete/", {"post": "yes"}),
    "list": lambda admin: admin.post(
        "/admin/oras/user/", {"action": "delete_selected", "_selected_action": admin.user.pk, "post": "yes"}
    ),
    "suspended by staff": suspended_by_staff,
    **{flag: without(flag) for flag in ("is_superuser", "is_staff", "is_active")},
}


@pytest.mark.parametrize("go", WAYS_TO_GO.values(), ids=WAYS_TO_GO)
def test_an_admin_can_go_only_while_another_remains(db, go):
    admins = User.objects.filter(is_superuser=True, is_staff=True, is_active=True)
    admin, other = make_admin(), make_admin("other")
    User.objects.filter(pk=other.user.pk).update(is_active=False)
    assert "left without an admin" in go(admin).text
    assert admins.get() == admin.user

    User.objects.filter(pk=other.user.pk).update(is_active=True)
    go(admin)
    assert admins.get() == other.user
