import pytest

from communities.feedback.ingest import Tally
from communities.files import ReadOptions
from communities.partner import FileSource, PartnerServer
from tests import otc
from tests.aggregation.scoring import records, twins
from tests.portal import add_community, page_of, run, score

AS_OF = 1_460_000_000


@otc.needs_otc
def test_bitcoin_otc_is_pulled_whole_and_scores_like_a_plain_loop(db, browser):
    source = FileSource(otc.PATH, ReadOptions(columns="rater,ratee,value,time"))
    with PartnerServer(source, "token") as server:
        add_community("otc", "-10..10", url=server.url, token="token")
        for expected in Tally(added=35_592), Tally():
            [report] = run("sync", "--json")["communities"]
            assert report == {"slug": "otc", "ok": True, "error": None, **vars(expected)}

    history = [records.Record(time, records.OTC[rating + 10], a, b) for a, b, rating, time in otc.rows()]
    standings = twins.derived_standings(history)
    for trader in [35, *sorted({each.ratee for each in history})[::40]]:
        expected = twins.oras(twins.received(history, standings, trader), AS_OF)
        assert score(f"otc:{trader}", as_of=AS_OF).score == (
            expected and pytest.approx(expected[0], abs=1e-12)
        )
    assert "535 ratings" in browser.get(page_of("otc:35")).text
