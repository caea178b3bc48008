import csv
import io
import re

from django.db import connection
from django.test.utils import CaptureQueriesContext

from aggregation.overview import refresh
from aggregation.tasks import refresh_overview
from communities.consent import decisions
from tests.aggregation.overview.conftest import history
from tests.invitations import decline, importer
from tests.portal import ALEX, add_community, days_ago, record, run, store

URL = "/manage/shop/"


def members(owner, **query):
    return [account.member_id for account in owner.get(URL, query).context["page"]]


def exported(owner, **query):
    text = b"".join(owner.get(URL + "members.csv", query).streaming_content).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def test_it_leads_with_those_who_need_attention_and_links_to_their_ratings(owner):
    page = owner.get(URL)
    section = page.text[page.text.index('id="attention"') : page.text.index('id="months"')]
    assert "2 members need attention" in section
    assert section.index("12 of the last 12 reviewers") < section.index("2 of the last 5 reviewers")
    member = owner.get(re.search(r'href="(/manage/shop/members/\d+/)"', section)[1])
    assert (member.context["verdict"].level, member.context["page"].paginator.count) == ("poor", 72)
    assert sum(column.month.complaints for column in member.context["chart"].columns) == 12


def test_its_totals_are_those_of_the_ratings(owner):
    context = owner.get(URL).context
    months = [column.month for column in context["chart"].columns]
    assert (sum(each.ratings for each in months), sum(each.complaints for each in months)) == (496, 14)
    assert [row[:2] for row in context["levels"]] == [
        ("good", 6),
        ("caution", 1),
        ("poor", 1),
        ("unproven", 1),
    ]


def test_members_are_searched_filtered_and_paged(owner, shop):
    store(
        shop,
        *(record("5", f"z{n:02}") for n in range(14)),
        record("5", "Zo\N{LATIN SMALL LETTER E WITH ACUTE}"),
    )
    assert sorted(members(owner) + members(owner, page=2)) == sorted(
        shop.accounts.values_list("member_id", flat=True)
    )
    assert members(owner, search="ALEX") == [ALEX]
    assert members(owner, search="zoe\N{COMBINING ACUTE ACCENT}") == ["Zo\N{LATIN SMALL LETTER E WITH ACUTE}"]
    assert members(owner, search="%") == []
    assert members(owner, show="attention") == [ALEX, "run"]
    assert members(owner, show="good", search="3") == ["steady3"]
    assert "Null characters are not allowed" in owner.get(URL, {"search": "a\0"}).text


def test_the_export_follows_the_filter_and_keeps_text_as_text(owner, shop):
    store(shop, *history('=HYPERLINK("x")<b>', "-" * 8))
    assert len(exported(owner)) == 10
    rows = {row["member"]: row for row in exported(owner, show="poor")}
    assert rows.keys() == {ALEX, '\'=HYPERLINK("x")<b>'}
    assert (rows[ALEX]["ratings"], rows[ALEX]["complaints"]) == ("72", "12")
    assert "<b>" not in owner.get(URL).text


def test_a_paused_member_is_left_out_everywhere(owner, shop, alex):
    link = f"{URL}members/{shop.accounts.get(member_id=ALEX).pk}/"
    assert ALEX in owner.get(URL).text
    decisions.pause(alex.ratee, shop)
    page = owner.get(URL)
    assert ALEX not in page.text
    assert sum(column.month.complaints for column in page.context["chart"].columns) == 2
    assert (owner.get(link).status_code, len(exported(owner))) == (404, 8)


def test_a_large_community_is_refreshed_by_a_worker_but_hides_a_pause_at_once(owner, shop, alex, monkeypatch):
    monkeypatch.setattr(refresh, "SMALL", 8)
    waiting = owner.get(URL)
    assert (waiting["Refresh"], "is working out" in waiting.text) == ("5", True)
    assert owner.get(URL + "members.csv").url == URL
    refresh_overview(shop.pk)
    assert ALEX in owner.get(URL).text
    store(shop, record("5", "another"))
    decisions.pause(alex.ratee, shop)
    outdated = owner.get(URL).text
    assert "Newer ones are being worked out" in outdated
    assert ALEX not in outdated


def test_a_member_of_another_community_is_not_found(owner):
    store(other := add_community("other"), record())
    assert owner.get(f"{URL}members/{other.accounts.get().pk}/").status_code == 404


def test_a_community_with_an_adapter_shows_its_health_and_no_member(owner):
    store(etsy := add_community("etsy", url="http://127.0.0.1:9", adapter="etsy"), record("1"))
    etsy.managers.add(owner.user)
    page = owner.get("/manage/etsy/").text
    assert "Request budget" in page
    assert ALEX not in page
    for path in "members.csv", f"members/{etsy.accounts.get().pk}/":
        assert owner.get(f"/manage/etsy/{path}").status_code == 404


def test_it_says_when_ratings_are_not_counted_or_there_are_none(owner, shop):
    assert "not counted" not in owner.get(URL).text
    store(shop, record("splendid"), record("splendid"))
    assert "2 ratings are not counted" in owner.get(URL).text
    add_community("empty").managers.add(owner.user)
    assert "There are no members yet" in owner.get("/manage/empty/").text


def test_it_says_what_open_invitations_mean_for_the_ratings_and_the_backtest(owner, tmp_path):
    deadline, untested = (
        "no invitation is sent within 30 days",
        "leaves out the members who have not accepted",
    )

    def said():
        text = owner.get(URL).text
        return deadline in text, untested in text

    assert said() == (False, False)
    importer(tmp_path)(["ines,ines@example.com,5,2024-03-25"], slug="shop")
    assert said() == (True, True)
    run("invitations", "send", "shop")
    assert said() == (False, True)


def test_the_totals_follow_a_refusal_and_an_undo(owner, shop, tmp_path):
    def totals():
        context = owner.get(URL).context
        complaints = sum(column.month.complaints for column in context["chart"].columns)
        return context["overview"].members, context["overview"].needing_attention, complaints

    rows = [
        f"{name},{name}@example.com,1,{days_ago(3 * n + 1):.0f},{name}{n}"
        for name in ("ines", "jon")
        for n in range(8)
    ]
    report = importer(tmp_path)(rows, slug="shop")
    assert totals() == (11, 4, 30)
    decline("jon@example.com")
    assert totals() == (10, 3, 22)
    owner.post(URL + "import/", {"undo": report["import"]})
    assert totals() == (9, 2, 14)


def test_more_members_take_no_more_queries(owner, shop):
    def queries():
        owner.get(URL)
        with CaptureQueriesContext(connection) as made:
            owner.get(URL)
        return len(made)

    few = queries()
    store(shop, *(each for n in range(10) for each in history(f"bad{n}", "----")))
    assert queries() == few
