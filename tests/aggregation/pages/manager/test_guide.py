import gzip
import io
import json
import zipfile

import openpyxl
import pytest

from communities import tasks
from communities.feedback.duplicates import overall_matcher
from communities.files import FeedbackFile, UnclearColumns
from communities.files.options import DEFAULTS
from communities.imports.importing import options_for
from communities.lifecycle.suspending import set_suspended
from communities.models import Account, Feedback, Import, Outcome, Upload, UploadChunk
from tests.aggregation.pages.manager.guide import Guide
from tests.communities.imports.test_real_shapes import AMBIGUOUS, AMBIGUOUS_FOLDER, CASES, FOLDER
from tests.portal import ALEX, add_community, record, score, store

FILE = f"""Wer;Von;Note;Tag;Preis
{ALEX};secret-rater;+1;01/02/2024;5
{ALEX};bo;-1;03/02/2024;9
{ALEX};cy;0;soon;1
""".encode()


def ratings(*values, ratee=ALEX):
    rows = (f"{ratee},{value},2024-03-{day:02}\n" for day, value in enumerate(values, 1))
    return "".join(["seller,rating,date\n", *rows]).encode()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.fixture
def new(manager):
    """A community as the pages add it, before its first file."""
    community = add_community("new", "stars")
    community.managers.add(manager.user)
    return community


def numbers(community, *values):
    matcher = overall_matcher(community)
    return [None if (at := matcher.index(value)) is None else matcher.outcomes[at].value for value in values]


def test_each_field_is_asked_for_and_the_import_ends_on_the_overview(manager):
    guide = Guide(manager, FILE)
    assert ("who was rated?" in guide.text, "secret-rater · bo · cy" in guide.text) == (True, True)
    assert b"secret-rater" not in bytes(UploadChunk.objects.get().content)
    guide.choose(0, 2, 3)
    assert (guide.step, "Note" in guide.text) == ("rater", False)  # The ids are addresses already.
    guide.choose(1, "none").answer(column4="amount")

    assert ("day or the month first?" in guide.text, guide.filled) == (True, {})
    guide.answer(date_order="dmy")
    assert (guide.step, guide.filled["scale"]) == ("scale", "keep")
    guide.answer()
    assert ("has 2 ratings" in guide.text, "1 more row cannot be read" in guide.text) == (True, True)
    assert "secret-rater" not in repr(vars(Upload.objects.get()))
    assert "Choose one of these" in guide.answer().text

    guide.finish(dry_run="")
    assert ("nothing was stored" in guide.text, "<td>4</td>" in guide.text) == (True, True)
    assert not Feedback.objects.exists()
    guide.answer()
    assert (guide.path, "2 ratings are imported. 1 row was not." in guide.text) == ("/manage/bazaar/", True)
    assert (score(model="mean").score, UploadChunk.objects.exists()) == (0.5, False)
    assert sorted((f"{each.rated_at:%F}", each.amount) for each in Feedback.objects.all()) == [
        ("2024-02-01", 5),
        ("2024-02-03", 9),
    ]
    assert ("2 added" in guide.open().text, "<td>4</td>" in guide.text) == (True, True)


def test_a_recognised_column_can_be_left_out(manager):
    guide = Guide(manager, f"ratee,value,time,amount\n{ALEX},+1,2024-02-01,5\n".encode()).accept("others")
    assert guide.filled == {"column3": "amount"}
    guide.answer(column3="ignore").finish()
    assert Feedback.objects.get().amount is None


def test_two_columns_cannot_have_one_meaning(manager):
    guide = Guide(manager, b"ratee,value,time,a,b\nbo,+1,2024-02-01,5,6\n").accept("others")
    assert "“a” has this meaning already" in guide.answer(column3="amount", column4="amount").text


def test_nothing_is_preselected_between_two_ratings(manager, new):
    guide = Guide(manager, b"seller,buyer_rating,seller_rating,date\nstall,1,5,2024-03-25\n", "new").accept()
    assert (guide.step, guide.filled, guide.text.count("Could fit")) == ("value", {}, 2)
    guide.choose(2).finish()
    assert Feedback.objects.get().value == "5"


SHARED = [(FOLDER / name, case) for name, case in CASES.items()]
SHARED += [(AMBIGUOUS_FOLDER / name, case) for name, case in AMBIGUOUS.items()]


@pytest.mark.slow
@pytest.mark.parametrize(("path", "case"), SHARED, ids=[path.name for path, _case in SHARED])
def test_the_pages_preselect_what_the_importer_chooses_and_nothing_where_it_refuses(manager, new, path, case):
    twin, guide = add_community("twin", case["scale"]), Guide(manager, path.read_bytes(), "new")
    try:
        file = FeedbackFile(path, options_for(twin, DEFAULTS))
    except UnclearColumns as refusal:
        guide.accept()
        assert guide.step in refusal.candidates
        assert "column" not in guide.filled
        return
    except Exception:
        assert guide.accept().step == "refusal"
        return
    if guide.accept().step == "ratee_email":
        guide.choose("none").accept()
    if guide.step == "values":
        guide.say(**dict.fromkeys(guide.page.context["step"].values.values(), "none"))
    guide.finish()
    assert Import.objects.get().columns == file.mapping


def test_an_address_is_offered_and_never_guessed(manager):
    content = b"seller_id,contact,rating,date\ns1,ann@example.com,+1,2024-03-25\n"
    guide = Guide(manager, content).accept()
    assert (guide.step, guide.filled, guide.text.count("Could fit")) == ("ratee_email", {}, 1)
    guide.choose(1).finish()
    assert list(Account.objects.values_list("member_id", "email")) == [("s1", "ann@example.com")]


def test_a_changed_answer_takes_its_column_from_a_later_one(manager):
    guide = Guide(manager, b"seller,buyer,rating,date\nann,bo,+1,2024-03-25\n").accept()
    guide.open("ratee").choose(1)
    assert (guide.step, guide.filled) == ("rater", {})
    guide.choose(0).finish()
    assert Account.objects.get().member_id == "bo"


@pytest.mark.parametrize("step", ["consent", "scale", "time", "nonsense", ""])
def test_no_step_can_be_answered_before_its_turn(manager, step):
    guide = Guide(manager, ratings("+1"))
    manager.post(f"{guide.url}?step={step}", {"consent": "agreed", "column": 2, "scale": "stars"})
    assert (Upload.objects.get().status, Upload.objects.get().options, guide.open(step).step) == (
        "draft",
        {},
        "ratee",
    )


@pytest.mark.parametrize(
    ("values", "proposed"),
    [
        (["5", "4.5", "1"], {"scale": "stars", "worst": "", "best": ""}),
        (["4/10", "5/10"], {"scale": "range", "worst": "1", "best": "10"}),
        (["Great", "Awful"], {"scale": "ebay", "worst": "", "best": ""}),
    ],
)
def test_the_scale_is_proposed_from_the_file(manager, new, values, proposed):
    assert Guide(manager, ratings(*values), "new").accept("scale").filled == proposed


def test_the_chosen_scale_becomes_the_lookup_table(manager, new):
    guide = Guide(manager, ratings(2, 7), "new").accept("scale")
    assert "lower number to a higher" in guide.answer(worst=10, best=0).text
    assert "Enter the worst and the best" in guide.answer(worst="", best=10).text
    guide.answer(worst=0, best=10).finish()
    assert score(model="mean").score == pytest.approx(0.45)


def test_the_scale_is_proposed_anew_for_another_column(manager, new):
    guide = Guide(manager, b"seller,rating,date,points\nann,4,2024-03-25,80\n", "new").choose(0, 3).accept()
    assert numbers(new, "80") == [0.8]
    assert guide.open("value").choose(1).accept("scale").filled["scale"] == "stars"


def test_the_scale_of_a_community_with_ratings_is_not_asked_for(manager, bazaar):
    store(bazaar, record())
    assert Guide(manager, ratings(5, 4)).accept("scale").step == "values"


def test_each_unknown_value_is_asked_about_and_can_be_corrected(manager, new):
    guide = Guide(
        manager, ratings("Great", "great", "So-so", "<b>Awful", "n.a.?", "positive"), "new"
    ).accept()
    assert (guide.step, guide.filled, guide.text.count("good, neutral or bad?")) == ("values", {}, 4)
    assert ("Is “&lt;b&gt;Awful” good" in guide.text, "Ratings with it: 2" in guide.text) == (True, True)
    guide.say(**{"Great": "bad", "So-so": "neutral", "<b>Awful": "bad", "n.a.?": "none"})
    guide.open("values").say(Great="good").finish()
    assert numbers(new, "GREAT", "So-so", "<b>Awful", "n.a.?") == [1, 0.5, 0, None]
    assert score(model="mean").score == pytest.approx(3.5 / 5)
    assert Outcome.history.filter(spellings__contains="Great").first().history_user == manager.user
    assert Guide(manager, ratings("Great", ratee="bo@example.com"), "new").accept().step == "consent"


def test_the_sheet_that_was_shown_is_the_one_that_is_imported(manager, new):
    orders = [["Order", "Parcels", "Sent"], ["o-1", 2, "2024-03-20"]]
    reviews = [["Seller", "Stars", "Date"], [ALEX, 5, "2024-03-25"]]
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("export/book.xlsx", book := workbook(Orders=orders, Reviews=reviews))
    for content in book, packed.getvalue():
        Guide(manager, content, "new").finish()
        assert list(Feedback.objects.values_list("account__member_id", "value")) == [(ALEX, "5")]


def test_another_sheet_starts_the_columns_again(manager, new):
    one = [["Seller", "Stars", "Date"], [ALEX, 5, "2024-03-25"]]
    other = [["Date", "Seller", "Stars"], ["2024-03-25", "bo@example.com", 2]]
    guide = Guide(manager, workbook(One=one, Other=other), "new").accept().open("reading")
    assert "One, Other" in guide.answer(sheet="Third").text
    assert (guide.answer(sheet="Other").step, guide.filled["column"]) == ("ratee", "1")
    guide.finish()
    assert list(Feedback.objects.values_list("account__member_id", "value")) == [("bo@example.com", "2")]


def test_json_records_keep_the_ratee_of_the_object_around_them(manager, new):
    content = {"seller_id": "s1", "reviews": [{"rating": 4, "date": "2024-03-25", "comment": "Fine"}]}
    Guide(manager, json.dumps(content).encode(), "new").finish()
    assert list(Feedback.objects.values_list("account__member_id", "value", "comment")) == [
        ("s1", "4", "Fine")
    ]


def test_a_packed_file_takes_every_option_of_the_command(manager):
    reviews = [
        {"rating": "+1", "date": "2 days ago", "item": "mug", "shop": "a"},
        {"rating": "-1", "date": "3 days ago", "item": "bowl", "shop": "a"},
        {"rating": "-1", "date": "4 days ago", "item": "mug", "shop": "b"},
    ]
    guide = Guide(manager, gzip.compress(json.dumps({"new": reviews, "old": reviews[1:]}).encode()))
    assert guide.filled == {"list_path": ""}
    guide.answer(list_path="new").open("reading").answer(only="item=mug\r\nitem=cup", skip="shop=b")
    assert "Say who the ratings are about" in guide.answer(column="one").text
    assert guide.answer(column="one", member=ALEX).accept().filled == {"exported_on": ""}
    guide.answer(exported_on="2024-06-30").finish()
    assert ("1 added, 2 left out" in guide.open().text, "Columns read" in guide.text) == (True, True)
    assert f"{Feedback.objects.get().rated_at:%F}" == "2024-06-28"


def test_a_file_of_retractions_needs_only_ids(manager):
    Guide(
        manager, f"id,ratee,value,time\nr1,{ALEX},+1,2024-03-25\nr2,{ALEX},0,2024-03-26\n".encode()
    ).finish()
    Guide(manager, b"id,retracted\nr1,true\n").finish()
    assert Feedback.objects.get().value == "0"


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (b"PK\x03\x04 not a workbook", 'role="alert"'),
        (b"seller,rating,date\n", "no rating that can be read"),
        (b"seller,rating,date\nann,5,never\n", "no rating that can be read"),
    ],
)
def test_a_file_without_a_readable_rating_is_refused(manager, content, problem):
    guide = Guide(manager, content)
    if guide.step != "refusal":
        guide.choose(0, 1, 2)
    assert (guide.step, problem in guide.text, Import.objects.exists()) == ("refusal", True, False)


def test_a_refused_import_keeps_the_answers_for_another_try(manager, bazaar):
    guide = Guide(manager, ratings("+1")).accept()
    set_suspended(bazaar, True, None)
    assert ("is suspended" in guide.finish().text, guide.step) == (True, "consent")
    set_suspended(bazaar, False, None)
    assert (guide.finish().path, Feedback.objects.count()) == ("/manage/bazaar/", 1)


def test_inviting_hides_the_ratings_and_says_how_many_rows_lack_an_address(manager, bazaar):
    store(bazaar, record(ratee="old"))
    rows = ["s1,ann@example.com", "s1,", "s2,", "s2,", "s3,not an address", "old,"]
    lines = [f"{row},+1,2024-03-{day:02}\n" for day, row in enumerate(rows, 1)]
    guide = Guide(manager, "".join(["ratee,ratee_email,value,time\n", *lines]).encode()).accept()
    assert "3 rows have no e-mail address" in guide.text
    assert "you have 30 days to send the invitations" in guide.text
    guide.finish("invite")
    assert (Upload.objects.get().report["no_address"], Feedback.objects.count()) == (3, 4)
    assert (score("ann@example.com"), "3 ratings are imported. 3 rows were not." in guide.text) == (
        None,
        True,
    )


def test_a_file_without_dates_is_told_what_it_lacks(manager):
    guide = Guide(manager, f"seller,rating,buyer\n{ALEX},+1,bo\n".encode()).accept()
    assert (guide.step, "add one and upload the file again" in guide.text) == ("time", True)


def test_nobody_can_be_invited_without_an_address(manager):
    guide = Guide(manager, ratings("+1", ratee="s1")).finish("invite")
    assert ("Nobody can be invited" in guide.text, Import.objects.exists()) == (True, False)


def test_a_second_click_imports_once(manager, bazaar):
    guide = Guide(manager, ratings("+1")).accept()
    for consent in "agreed", "invite":
        manager.post(f"{guide.url}?step=consent", {"consent": consent})
    tasks.import_uploads(bazaar.pk)
    assert (Import.objects.count(), score().count) == (1, 1)
