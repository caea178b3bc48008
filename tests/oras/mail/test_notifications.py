import pytest
from django.db import transaction

from communities import signals
from communities.models import CommunityState, Outcome
from oras import tasks
from oras.mail import watch
from oras.models import CommunityWatch, Notification, QueuedMail, User
from tests.mail import deliver
from tests.oras.users import make_admin, register
from tests.portal import ALEX, add_community, form_values, record, sign_up, store


def tell(client, kind="account", text="Something happened.", **more):
    signals.notify.send(None, kind=kind, user_ids=[client.user.pk, None], text=text, **more)


def fail(community, failures):
    CommunityState.objects.filter(pk=community.pk).update(failures=failures, last_error="It answered 500.")
    return deliver()


def test_a_hundred_negative_ratings_make_one_mail(alex, bazaar, settings):
    settings.ORAS_BASE_URL = "https://oras.example"
    store(bazaar, record())
    deliver()  # The news of the account itself.
    others = [record("positive"), record("neutral"), record("unmapped"), record("negative", "bo@example.com")]
    store(bazaar, *others, *(record(value, comment="Private") for value in ["negative", "-1"] * 50))
    [mail] = deliver()
    assert (mail.to, mail.subject) == ([ALEX], "[ORAS] New negative ratings")
    body, unsubscribe = mail.body.split("Or stop all of it, without signing in: ")
    assert unsubscribe.startswith("https://oras.example/unsubscribe/")
    assert body == (
        "New negative ratings\n\n- You have 100 new negative ratings in Bazaar.\n"
        f"  https://oras.example/me/accounts/{alex.ratee.accounts.get().pk}/\n\n"
        "Choose which mail you get: https://oras.example/accounts/notifications/\n"
    )


def test_a_rating_is_news_once_and_only_to_someone_who_had_signed_up(bazaar):
    store(bazaar, old := record("negative"))
    assert deliver() == []
    sign_up("alex", ALEX)
    store(bazaar, old, record("positive"))
    assert deliver() == []
    store(bazaar, record("negative"))
    stale = CommunityWatch.objects.get()
    assert "You have 1 new negative rating in" in deliver()[0].body
    watch._report_negative_ratings(stale)  # As a second worker would.
    assert deliver() == []


def test_the_lookup_table_says_what_is_negative(alex):
    stars = add_community("stars", "stars")
    Outcome.objects.filter(name="4").update(polarity=-1)
    store(stars, *(record(value) for value in "12345"))
    assert "3 new negative ratings" in deliver()[0].body


def test_managers_hear_once_that_pulls_keep_failing_and_once_that_they_recover(bazaar):
    make_admin("admin", "admin@example.com")
    bazaar.managers.add(sign_up("manager", "manager@example.com").user)
    mails = [fail(bazaar, failures) for failures in (1, 0, 2, 3, 4, 0, 0)]
    assert list(map(len, mails)) == [0, 0, 0, 1, 0, 1, 0]
    assert mails[3][0].to == mails[5][0].to == ["manager@example.com"]
    assert (
        "The last 3 syncs of Bazaar have failed: It answered 500.\n  http://127.0.0.1:8000/manage/bazaar/"
        in mails[3][0].body
    )
    assert "Syncs of Bazaar have recovered." in mails[5][0].body


def test_admins_hear_of_a_community_without_an_active_manager(bazaar):
    User.objects.create_superuser("admin", "admin@example.com")
    bazaar.managers.add(User.objects.create_user("gone", "gone@example.com", is_active=False))
    assert [mail.to for mail in fail(bazaar, 3)] == [["admin@example.com"]]


def test_what_follows_a_digest_waits_for_the_next_and_is_cut_short(alex):
    for number in range(100):
        tell(alex, text=f"Notice {number}.")
        if number < 3:
            tasks.dispatch_notifications()
    tell(alex, "proof", "Twice.")
    tell(alex, "proof", "Twice.")
    assert QueuedMail.objects.count() == 1
    first, second = deliver()
    assert "Notice 0." in first.body
    assert "- 79 earlier notices, and then:\n- Notice 80.\n" in second.body
    assert "Notice 99.\n\nRevoked certificates and badges\n\n- (2×) Twice.\n" in second.body  # noqa: RUF001
    assert Notification.objects.count() == 0


@pytest.mark.parametrize("kind", Notification.Kind.values)
def test_each_kind_has_its_own_off_switch(db, kind):
    admin = make_admin("admin", ALEX)
    tell(admin, kind, "Before the switch.")
    form = form_values(admin.get("/accounts/notifications/"))
    del form[kind]
    assert kind not in form_values(admin.post("/accounts/notifications/", form, follow=True))
    for each in Notification.Kind.values:
        tell(admin, each, f"<{each}>")
    [mail] = deliver()
    assert {each for each in Notification.Kind.values if f"<{each}>" not in mail.body} == {kind}
    assert "Before the switch." not in mail.body


def test_nothing_goes_to_an_address_that_someone_only_typed(db):
    stranger = register("stranger", ALEX)
    deliver()
    tell(stranger)
    assert deliver() == []
    assert "You get none until you verify" in stranger.get("/accounts/notifications/").text


def test_a_notice_is_encrypted_and_stays_one_line_of_the_body(alex):
    tell(alex, text="Shop\nBcc: thief@example.com")
    assert "thief" not in str(list(Notification.objects.values()))
    [mail] = deliver()
    assert (mail.recipients(), "- Shop Bcc: thief@example.com\n" in mail.body) == ([ALEX], True)


def test_what_is_rolled_back_is_not_told(alex):
    with transaction.atomic():
        tell(alex)
        transaction.set_rollback(True)
    assert deliver() == []
