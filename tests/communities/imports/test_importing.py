import zlib

import pytest
from django.core.management import CommandError

from communities.models import Account, CommunityState, Feedback, Ratee, SetAside
from tests.portal import ALEX, add_community, page_of, run, score

HEADER = "rater,ratee,value,time\n"
ROWS = [
    f"bo,{ALEX},positive,2024-03-01\n",
    f"cy,{ALEX},negative,2024-03-01\n",
    f"di,{ALEX},neutral,2024-03-15\n",
]


@pytest.fixture
def take(bazaar, tmp_path):
    def take(text, *options, slug="bazaar", encoding="utf-8"):
        (tmp_path / "file").write_text(text, encoding)
        return run("import_feedback", slug, tmp_path / "file", "--consent-attested", "--json", *options)

    return take


def test_consent_must_be_attested(bazaar, tmp_path):
    with pytest.raises(CommandError, match="--consent-attested"):
        run("import_feedback", "bazaar", tmp_path / "file")


def test_a_file_imported_again_longer_and_reordered_adds_only_what_is_new(take):
    assert take(HEADER + "".join(ROWS[:2]))["added"] == 2
    report = take(HEADER + "".join(reversed(ROWS)))
    assert (report["added"], report["unchanged"], Feedback.objects.count()) == (1, 2, 3)


def test_identical_rows_stay_two_ratings(take):
    for _ in range(2):
        take(HEADER + ROWS[0] * 2)
        assert score().count == 2


@pytest.mark.parametrize("at_once", [1, 2, 100])
def test_ids_follow_the_stored_recipe_wherever_the_batches_end(take, bazaar, monkeypatch, at_once):
    monkeypatch.setattr("communities.imports.importing.RECORDS_AT_ONCE", at_once)
    take(HEADER + ROWS[0] + ROWS[1] + ROWS[0] * 2 + ROWS[1])

    def id_of(rater, value, repeat):
        key = bazaar.hasher("row")(f"('{ALEX}', 1709251200.0, '{value}', '{rater}')")
        return f"~{zlib.crc32(f'(1709251200.0, {value!r})'.encode()):08x}{key:016x}.{repeat}"

    expected = [id_of("bo", "1", n) for n in range(3)] + [id_of("cy", "-1", n) for n in range(2)]
    assert set(Feedback.objects.values_list("external_id", flat=True)) == set(expected)


def test_unnamed_deals_of_one_day_in_two_files_are_two_ratings(take):
    for amount in 10, 20:
        take(f"ratee,value,time,amount\n{ALEX},positive,2024-03-01,{amount}\n")
    assert score().count == 2


def test_an_interrupted_import_is_finished_by_running_it_again(take, monkeypatch):
    monkeypatch.setattr("communities.imports.importing.RECORDS_AT_ONCE", 1000)
    text = HEADER + ROWS[0] * 1500
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("tqdm.tqdm.update", lambda bar, n: Feedback.objects.exists() and _interrupt())
        take(text)
    assert Feedback.objects.count() == 1000
    assert (take(text)["added"], Feedback.objects.count()) == (500, 1500)


def _interrupt():
    raise KeyboardInterrupt


@pytest.mark.parametrize("model", ["oras", "ata", "sporas"])
def test_a_messy_file_scores_like_its_clean_twin(take, model):
    add_community("twin")
    take(HEADER + "".join(ROWS))
    messy = "Export\r\n\r\nSeller;Buyer;Rating;Date\r\n"
    messy += (
        f"{ALEX.upper()};di;Neutral ;15/03/2024\r\n{ALEX};cy;-1;01/03/2024\r\n{ALEX};bo;+1;01/03/2024\r\n"
    )
    take(messy, slug="twin", encoding="utf-16")
    clean, twin = score(model=model).communities
    assert (twin.score, twin.count) == (clean.score, 3)


def test_a_dry_run_reports_and_stores_nothing(take):
    report = take(HEADER + "".join(ROWS) + f"bo,{ALEX},positive,soon\n", "--dry-run")
    assert (report["added"], report["set_aside"]) == (3, 1)
    assert not any(model.objects.exists() for model in (Feedback, Account, Ratee, SetAside))


def test_bad_rows_and_unmapped_values_are_reported(take):
    report = take(HEADER + ROWS[0] + f"bo,{ALEX},positive,soon\nbo,{ALEX},splendid,2024-03-02\n")
    [bad] = report["bad_rows"]
    assert (bad["line"], bad["column"], "soon" in bad["cause"]) == (3, "time", True)
    assert report["unmapped"] == {"splendid": 1}
    assert score().communities[0].excluded == {"unmapped": 1}


def test_a_file_with_no_usable_row_fails(take):
    with pytest.raises(CommandError, match="No row"):
        take(HEADER + f"bo,{ALEX},,2024-03-01\n")


def test_an_undecidable_file_names_the_option_and_stores_nothing(take):
    with pytest.raises(CommandError, match="--date-order"):
        take(HEADER + f"bo,{ALEX},positive,01/02/2024\n")
    assert not Account.objects.exists()


def test_a_suspended_community_takes_no_file(take):
    CommunityState.objects.update(suspended=True)
    with pytest.raises(CommandError, match="resume"):
        take(HEADER + ROWS[0])
    assert not Feedback.objects.exists()


def test_many_rows_with_one_fault_give_one_message(take):
    report = take(HEADER + ROWS[0] + f"bo,{ALEX},,2024-03-02\n" * 50)
    assert (report["set_aside"], len(report["problems"]), "50" in report["problems"][0]) == (50, 1, True)


def test_times_without_a_zone_are_the_communitys(take):
    add_community("tokyo", time_zone="Asia/Tokyo")
    take(HEADER + f"bo,{ALEX},positive,1970-01-02 09:00\n", slug="tokyo")
    assert Feedback.objects.get().time == 86_400


def test_a_corrected_file_clears_what_was_set_aside(take):
    for time, left in ("soon", 1), ("2024-03-02", 0):
        take(HEADER + ROWS[0] + f"bo,{ALEX},positive,{time}\n")
        assert SetAside.objects.count() == left


@pytest.mark.parametrize("zone", ["Asia/Tokyo", "Europe/Berlin", "America/Los_Angeles"])
def test_a_date_without_a_time_is_shown_as_that_date(take, alex, zone):
    add_community("local", time_zone=zone)
    take(HEADER + f"bo,{ALEX},negative,2025-03-25\ncy,{ALEX},positive,2025-07-10\n", slug="local")
    own = alex.get(f"/me/accounts/{Account.objects.get().pk}/").text
    result = alex.get(page_of()).text
    assert ("25 Mar 2025" in own, "10 Jul 2025" in own, "25 Mar 2025: 1 negative" in result) == (True,) * 3
    assert "24 Mar" not in own + result
    for export in "/me/export.csv", "/me/export.json":
        assert "2025-03-25T00:00:00" in alex.get(export).getvalue().decode()
