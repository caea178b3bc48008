"""Ratings that are stored as invited: where they are hidden, and what ends their wait."""

import json
import random

import pytest
from django.core.management import CommandError

from aggregation.overview.members import listed_accounts
from aggregation.passes import finish_pass
from aggregation.passes.backtests import BACKTEST, store_backtest
from communities.consent import decisions
from communities.consent.addresses import claim_address
from communities.consent.erasure import erase_member
from communities.consent.invitation_answers import accept_invitation, decline_invitation, invitations_to
from communities.consent.invitations import count_invitations, mark_sent, request_sending
from communities.files import ReadOptions
from communities.imports.survey import survey_file
from communities.lifecycle.removing import remove_community
from communities.lifecycle.suspending import set_suspended
from communities.models import Account, Address, EarlierVersion, Feedback, Invitation, Ratee
from tests.invitations import accept, decline, importer, invitation_to, let_pass
from tests.mail import deliver
from tests.portal import ALEX, DAY, PASSWORD, T0, add_community, days_ago, record, run, score, sign_up, store

BO = "bo@example.com"
ROWS = [f"a1,{ALEX},positive,2024-01-01", f"a1,{ALEX},negative,2024-01-02", f"b1,{BO},positive,2024-01-03"]
ATTESTED = "--consent-attested"


@pytest.fixture
def bring(bazaar, tmp_path):
    return importer(tmp_path)


def counts(community):
    return {status: count for status, count in count_invitations(community).items() if count}


def members():
    return sorted(Feedback.objects.values_list("account__member_id", flat=True))


def undo(report):
    return run("imports", "undo", "bazaar", report["import"], "--json")


def test_invited_ratings_are_found_by_no_name_until_their_person_accepts(bring, bazaar, alex, api):
    assert bring(ROWS)["added"] == 3
    assert [score(name) for name in (ALEX, "bazaar:a1", BO, "bazaar:b1")] == [None] * 4
    batch = api.post("/api/v1/reputation/batch", {"queries": [{"ratee": ALEX}, {"ratee": "bazaar:a1"}]})
    assert [each["status"] for each in batch.json()["results"]] == ["not_found"] * 2
    assert sorted(listed_accounts(bazaar.pk).values_list("member_id", flat=True)) == ["a1", "b1"]
    assert (deliver(), counts(bazaar)) == ([], {"unsent": 2})

    assert accept(alex, ALEX)
    assert (score(ALEX).count, score("bazaar:a1").count, score("bazaar:b1")) == (2, 2, None)
    assert list(alex.ratee.consents.values_list("community_slug", "action", "basis")) == [
        ("bazaar", "accepted", "accepted")
    ]
    assert counts(bazaar) == {"unsent": 1, "accepted": 1}


def test_they_leave_no_mark_on_what_their_person_shares_elsewhere(bring, alex):
    store(add_community("forum"), record())
    alex.post("/me/public/", {"handle": "alex"})
    deliver()

    def shown():
        profile = alex.get("/p/alex/profile.json").json()
        return profile["count"], profile["missing"], score().covers, deliver()

    bring([f"a1,{ALEX},negative,{T0 + 3000 * DAY // 10}"])
    assert shown() == (1, 0, ["forum"], [])
    decline(ALEX)
    assert shown() == (1, 0, ["forum"], [])


def market(names, raters, count, seed):
    chance, values = random.Random(seed), ["positive"] * 3 + ["negative"]
    return [
        f"{name},{name}@example.com,{chance.choice(values)},{T0 + DAY * n + seed},{rater}"
        for n in range(count)
        for name, rater in [(chance.choice(names), chance.choice(raters))]
    ]


def test_no_result_about_another_member_rests_on_them(bring, bazaar):
    """The invited members rate the others and are rated by them, so standing, fits and chains could leak."""
    shared, invited = ["s1", "s2", "s3", "s4"], ["i1", "i2", "i3", "i4"]
    bring(market(shared, shared + invited, 120, 1), ATTESTED)
    later = market(shared, invited, 130, 3)[-2:]
    viewer = json.dumps({"model": "histos", "as_of": "2025-01-01T00:00:00Z"})
    derived = json.dumps({"params": {"credibility": "derived"}, "as_of": "2025-01-01T00:00:00Z"})

    def results():
        found = [
            run("score", "bazaar:s1", "--query", query, "--viewer", "bazaar:s2", "--json")
            for query in (viewer, derived)
        ]
        with BACKTEST.acquire(bazaar.pk) as lease:
            tested = store_backtest(lease)["tested"]
        return [(each["score"], each["verdict"]) for each in found], tested

    before = results()
    recent = bring(later, ATTESTED)
    before_with_recent = results()
    undo(recent)
    bring(market(invited, shared + invited, 120, 2))
    assert results() == before
    bring(later, ATTESTED)
    assert results() == before_with_recent

    for name in invited:
        accept(sign_up(name, f"{name}@example.com"), f"{name}@example.com")
    finish_pass(bazaar.pk)
    assert all(now != then for now, then in zip(results()[0], before_with_recent[0], strict=True))


def test_the_managers_get_the_verdicts_that_an_attested_import_gives(bring, bazaar):
    rows = market(names := ["i1", "i2", "i3", "i4"], names, 120, 2)
    rows += [f"i1,i1@example.com,negative,{days_ago(n):.0f},buyer{n}" for n in range(1, 9)]
    report = bring(rows, ATTESTED)
    attested = run("community", "attention", "bazaar", "--json")
    undo(report)
    bring(rows)
    assert attested
    invited = run("community", "attention", "bazaar", "--json")
    assert invited == [each | {"chance": pytest.approx(each["chance"], abs=1e-4)} for each in attested]


def test_the_export_has_an_open_invitation_and_its_ratings(bring, alex):
    bring(ROWS)
    data = json.loads(alex.get("/me/export.json").getvalue())
    assert [(each["slug"], each["status"]) for each in data["open_invitations"]] == [("bazaar", "unsent")]
    assert [(each["member_id"], each["basis"]) for each in data["accounts"]] == [("a1", "invited")]
    assert [each["value"] for each in data["feedback"]] == ["positive", "negative"]


def test_the_export_has_a_refusal_from_before_the_sign_up(bring):
    bring(ROWS)
    decline(ALEX), decline(BO)
    exports = [
        json.loads(sign_up(name, f"{name}@example.com").get("/me/export.json").getvalue())
        for name in ("alex", "eve")
    ]
    assert [each["standing_instructions"] for each in exports] == [
        [{"kind": "withdrawn", "slug": "bazaar"}],
        [],
    ]


def test_rows_without_an_address_are_counted_and_not_stored(bring):
    rows = [*ROWS, "c1,,positive,2024-01-04", "c1,,positive,2024-01-05", "b1,,negative,2024-01-06"]
    dry = bring(rows, "--invite", "--dry-run")
    assert (Account.objects.count(), Invitation.objects.count()) == (0, 0)
    for report in dry, bring(rows):
        assert (report["added"], report["no_address"]) == (4, 2)
        assert any(note.startswith("Rows without an e-mail address: 2.") for note in report["notes"])
    assert members() == ["a1", "a1", "b1", "b1"]


def test_a_rejected_row_is_not_counted_as_hidden(bring):
    report = bring([*ROWS, f"a1,{ALEX},positive,never"])
    assert any("accepts an invitation: 3." in note for note in report["notes"])


def test_the_survey_foretells_that_a_member_with_two_addresses_is_not_invited(bring, bazaar, tmp_path):
    report = bring([*ROWS, "b1,other@example.com,positive,2024-01-04"], "--invite", "--dry-run")
    survey = survey_file(bazaar, tmp_path / "ratings.csv", ReadOptions(), lambda share: None)
    assert (survey.without_address, report["no_address"]) == (2, 2)


def test_a_member_id_that_is_an_address_is_invited_in_any_letter_case(bring, alex):
    bring(["Alex@Example.COM,,positive,2024-01-01"])
    assert score(f"bazaar:{ALEX}") is None
    assert accept(alex, ALEX)
    assert score().count == 1


def test_the_command_takes_one_kind_of_consent(bring):
    with pytest.raises(CommandError, match="not allowed with"):
        bring(ROWS, "--invite", ATTESTED)


def test_one_address_gets_one_invitation_for_all_its_member_ids(bring, bazaar, alex):
    bring(ROWS[:2])
    bring([f"a2,{ALEX.upper()},positive,2024-02-01", f"a2,{ALEX},positive,2024-02-02,a1"])
    assert counts(bazaar) == {"unsent": 1}
    accept(alex, ALEX)
    assert (score().count, score().communities[0].excluded) == (3, {"self": 1})

    bring([f"a1,{ALEX},positive,2024-03-01", f"a3,{ALEX},negative,2024-03-01"])
    assert (score().count, counts(bazaar)) == (4, {"accepted": 1, "unsent": 1})


def test_a_later_file_corrects_an_invited_address(bring, bazaar, alex):
    bring(["a1,alex@exmaple.com,positive,2024-01-01"])
    mark_sent(mistyped := invitation_to("alex@exmaple.com"))
    bring(ROWS[:2])
    assert counts(bazaar) == {"unsent": 1}
    assert not accept_invitation(mistyped, sign_up("eve", "alex@exmaple.com").ratee)
    assert accept(alex, ALEX)
    assert score().count == 2


def test_no_address_from_a_wrongly_chosen_column_stays(bazaar, tmp_path):
    rows = f"a1,{ALEX},x@example.com,positive,2024-01-01", "b1,,y@example.com,positive,2024-01-01"
    (tmp_path / "file.csv").write_text("\n".join(["ratee,own,other,value,time", *rows]))
    for column in "other", "own":
        columns = f"ratee=ratee,ratee_email={column}"
        run("import_feedback", "bazaar", tmp_path / "file.csv", "--invite", "--columns", columns)
    assert [each.address for each in Invitation.objects.all()] == [ALEX]
    assert members() == ["a1"]


@pytest.mark.parametrize("undone", [False, True])
def test_a_correction_takes_an_account_from_a_wrong_recipient_who_accepted_it(bazaar, tmp_path, undone):
    def read(column):
        columns = f"ratee=ratee,ratee_email={column}"
        return run("import_feedback", "bazaar", path, "--invite", "--columns", columns, "--json")

    (path := tmp_path / "f.csv").write_text(f"ratee,own,other,value,time\na1,{ALEX},{BO},positive,2024-01-01")
    report = read("other")
    assert accept(bo := sign_up("bo", BO), BO)
    if undone:
        undo(report)
    read("own")
    assert (bo.ratee.accounts.count(), invitation_to(ALEX).accounts.get().feedback.count()) == (0, 1)


def test_a_member_who_accepted_keeps_their_account_after_an_undo_or_a_new_address(bring, alex):
    report = bring(ROWS)
    assert accept(alex, ALEX)
    undo(report)
    bring(ROWS)
    bring(["a1,new@example.com,positive,2024-02-01"])
    assert score().count == 3


def test_a_refusal_does_not_spread_to_an_address_that_is_verified_later(bring, alex):
    bring([f"b1,{BO},positive,2024-01-03"], ATTESTED)
    bring(ROWS[:2])
    assert decline(ALEX)
    claim_address(alex.user.pk, BO)
    assert (members(), score().count) == (["b1"], 1)


def test_only_a_user_who_has_verified_the_address_can_accept(bring):
    bring(ROWS)
    assert not accept(sign_up("eve", "eve@example.com"), ALEX)
    assert not accept(sign_up("mallory", ALEX, verified=False), ALEX)
    sign_up("bo", BO)  # Verifying the address is no answer.
    assert (score("bazaar:a1"), score(BO)) == (None, None)


@pytest.mark.parametrize("how", ["--invite", ATTESTED])
def test_a_refusal_erases_and_holds_under_another_id_or_address(bring, bazaar, how):
    bring(ROWS)
    assert decline(ALEX)
    assert (members(), counts(bazaar)) == (["b1"], {"unsent": 1, "declined": 1})
    bring([*ROWS, f"a2,{ALEX},positive,2024-02-01"], how)
    bring(["a1,other@example.com,positive,2024-02-01"], how)
    assert (members(), counts(bazaar)) == (["b1"], {"unsent": 1, "declined": 1})

    decisions.allow_again(sign_up("alex", ALEX).ratee, bazaar)
    bring(ROWS)
    assert counts(bazaar) == {"unsent": 2, "declined": 1}


@pytest.mark.parametrize("first", ["imported", "decided"])
@pytest.mark.parametrize("decision", ["withdraw", "block", "delete", "unlist, and be deleted by an admin"])
def test_nobody_is_invited_who_has_said_no_otherwise(bring, bazaar, alex, decision, first):
    if decision == "withdraw":
        store(bazaar, record())
    if first == "imported":
        bring(ROWS)
    if decision.startswith("unlist"):
        alex.post("/me/listing/", {"unlist": ""})
        alex.user.delete()
    else:
        path = "/me/delete/" if decision == "delete" else f"/me/communities/bazaar/{decision}/"
        alex.post(path, {"password": PASSWORD})
    assert "a1" not in members()
    bring(ROWS)
    assert (members(), counts(bazaar)["unsent"]) == (["b1"], 1)


def test_an_answer_covers_one_community_and_only_the_invited_accounts(bring, bazaar, alex):
    add_community("forum")
    bring([f"a0,{ALEX},positive,2023-01-01"], ATTESTED)
    bring(ROWS), bring([f"f1,{ALEX},positive,2024-01-01"], slug="forum")
    to_bazaar, to_forum = invitations_to(alex.ratee)
    assert decline_invitation(to_bazaar)
    assert (members(), score().count) == (["a0", "b1", "f1"], 1)
    assert accept_invitation(to_forum, alex.ratee)
    assert (score().covers, score().count) == (["bazaar", "forum"], 2)


def test_thirty_days_of_silence_erase_the_ratings_and_the_address(bring, bazaar, alex):
    bring(ROWS)
    let_pass(days=20)
    mark_sent(invitation_to(ALEX))
    let_pass(days=9, hours=23)
    assert members() == ["a1", "a1", "b1"]
    let_pass(hours=2)  # Bo's was never sent.
    assert (members(), counts(bazaar)) == (["a1", "a1"], {"sent": 1, "expired": 1})
    let_pass(days=20, expire=False)
    assert not accept(alex, ALEX)
    assert counts(bazaar) == {"expired": 2}

    assert bring(ROWS[:1])["added"] == 1  # Silence is no refusal, but the expired ratings are gone.
    assert (members(), counts(bazaar)) == (["a1"], {"unsent": 1, "expired": 2})
    let_pass(days=31)
    assert (Account.objects.count(), Ratee.objects.get(), Address.objects.get().email) == (
        0,
        alex.ratee,
        ALEX,
    )
    assert set(Invitation.objects.values_list("address_key", "ratee")) == {(None, None)}


def test_an_attested_import_does_not_answer_for_an_invited_member(bring, bazaar):
    invited = bring(ROWS)
    attested = bring([*ROWS, f"a1,{ALEX},positive,2024-02-01", "c1,,positive,2024-02-01"], ATTESTED)
    assert (score(ALEX), score("bazaar:a1"), score("bazaar:c1").count) == (None, None, 1)
    assert any(note.startswith("Members with an open invitation: 2.") for note in attested["notes"])
    undo(invited), undo(attested)
    bring(ROWS, ATTESTED)
    assert (score(ALEX).count, counts(bazaar)) == (2, {})


def test_a_member_who_already_shares_needs_no_invitation(bring, bazaar):
    bring(ROWS[:1], ATTESTED)
    report = bring(ROWS)
    assert (score(ALEX).count, counts(bazaar)) == (2, {"unsent": 1})
    assert any(
        note.startswith("Rows about members who already share their ratings: 2.") for note in report["notes"]
    )


def test_a_feed_does_not_answer_either_but_takes_over_after_the_expiry(feed, tmp_path):
    importer(tmp_path)(ROWS, slug="shop")
    feed.members += [{"id": "a1", "consent": True, "email": ALEX}, {"id": "b1", "consent": False}]
    feed.feedback.append(record(ratee="a1"))
    run("sync", "shop")
    assert (score(ALEX), score("shop:a1"), members()) == (None, None, ["a1"] * 3)
    assert counts(feed.community) == {"unsent": 1}
    let_pass(days=31)
    run("sync", "shop")
    assert score(ALEX).count == 1


def test_an_undo_leaves_nothing_of_an_unsent_invitation(bring, bazaar):
    report = bring(ROWS)
    request_sending(bazaar)
    assert undo(report)["accounts_erased"] == 2
    assert [model.objects.count() for model in (Account, Ratee, Invitation)] == [0, 0, 0]


def test_an_undo_and_another_import_cause_no_second_mail(bring, bazaar):
    report = bring(ROWS[:2])
    mark_sent(invitation_to(ALEX))
    undo(report)
    assert (counts(bazaar), Account.objects.count()) == ({}, 0)
    report = bring(ROWS[:2])
    assert counts(bazaar) == {"sent": 1}
    undo(report)
    let_pass(days=31)
    assert Invitation.objects.count() == 0


def test_an_undo_after_acceptance_takes_the_ratings_and_leaves_the_consent(bring, bazaar, alex):
    report = bring(ROWS)
    accept(alex, ALEX)
    undo(report)
    assert (members(), score().count) == ([], 0)
    bring(ROWS)
    assert (score().count, counts(bazaar)) == (2, {"accepted": 1, "unsent": 1})


@pytest.mark.parametrize(("end", "left"), [("nothing", ["a1"]), ("refusal", []), ("expiry", [])])
def test_an_undo_neither_shares_nor_brings_back_invited_ratings(bazaar, tmp_path, end, left):
    def bring(name, text):
        (tmp_path / name).write_text(text)
        return run("import_feedback", "bazaar", tmp_path / name, "--invite", "--json")

    bring("first.csv", f"id,ratee,ratee_email,value,time\nr1,a1,{ALEX},negative,2024-01-01")
    retraction = bring("second.jsonl", '{"id": "r1", "ratee": "a1", "retracted": true}')
    assert (members(), counts(bazaar)) == ([], {})
    if end == "refusal":
        decline(ALEX)
    elif end == "expiry":
        let_pass(days=31)
    undo(retraction)
    assert (members(), EarlierVersion.objects.count()) == (left, 0)
    assert (score(ALEX), score("bazaar:a1")) == (None, None)


def test_an_accepted_account_starts_paused_where_its_user_has_paused(bring, bazaar, alex):
    store(bazaar, record())
    bring(ROWS)
    decisions.pause(alex.ratee, bazaar)
    accept(alex, ALEX)
    assert score("bazaar:a1") is None
    decisions.resume(alex.ratee, bazaar)
    assert score("bazaar:a1").count == 3


@pytest.mark.parametrize("end", ["disowned", "user deleted by an admin"])
def test_an_accepted_account_does_not_outlive_its_users_word(bring, bazaar, alex, end):
    bring(ROWS)
    accept(alex, ALEX)
    if end == "disowned":
        page = f"/me/accounts/{alex.ratee.accounts.get().pk}/disown/"
        assert "it is erased with its feedback" in alex.get(page).text
        alex.post(page)
        bring(ROWS)
    else:
        alex.user.delete()
    assert members() == ["b1"]


def test_an_admins_erasure_covers_the_other_invited_accounts_of_the_address(bring, bazaar, alex):
    bring([*ROWS, f"a2,{ALEX},positive,2024-02-01"])
    erase_member(bazaar, "a1")
    assert not accept(alex, ALEX)
    assert (members(), counts(bazaar)) == (["b1"], {"unsent": 1})


def test_in_a_suspended_community_one_can_decline_but_not_accept(bring, bazaar, alex):
    bring(ROWS)
    set_suspended(bazaar, True)
    assert not accept_invitation(invitation_to(ALEX), alex.ratee)
    assert decline(ALEX)
    assert members() == ["b1"]


def test_a_refusal_outlives_the_community(bring, bazaar):
    bring(ROWS)
    decline(ALEX)
    remove_community(bazaar)
    assert (Invitation.objects.count(), Ratee.objects.count()) == (0, 0)
    run("community", "add", "bazaar", "--name", "Bazaar", "--scale", "ebay")
    bring(ROWS)
    assert members() == ["b1"]
