import itertools
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from tests.portal import ALEX
from tests.system import inside
from tests.system.busy_partner import BusyPartner
from tests.system.installation import uses_no_service

ROWS = 30_000


@uses_no_service
def test_pulls_an_import_a_backup_and_web_writes_never_find_the_database_locked(site):
    file = site.folder / "export.csv"
    rows = (f"{n},m{n % 300},r{n % 997},+1,{1_700_000_000 + n}\n" for n in range(ROWS))
    file.write_text("id,ratee,rater,value,time\n" + "".join(rows))
    with ExitStack() as stack:
        partners = [stack.enter_context(BusyPartner(slug)) for slug in ("north", "south")]
        site.migrate()
        key, session = site.call(inside.set_up, [partner.address for partner in partners])
        server = site.serve()
        commands = [
            site.start("import_feedback", "bazaar", file, "--consent-attested"),
            site.start("backup", "meanwhile.jsonl.gz"),
        ]

        def while_importing(items):
            return itertools.takewhile(lambda _: commands[0].poll() is None, itertools.cycle(items))

        def keep_pulling():
            for partner in while_importing(partners):
                partner.trade(10)
                assert site.submit(session, f"/manage/{partner.slug}/pull/").status_code == 302
                time.sleep(0.1)

        def keep_deciding():
            decisions = 0
            for _ in while_importing([None]):
                for action, status in ("pause", None), ("resume", "scored"):
                    assert site.submit(session, f"/me/communities/bazaar/{action}/").status_code == 302
                    assert site.ask(key, ALEX).get("status") == status
                    decisions += 1
            return decisions

        with ThreadPoolExecutor() as threads:
            pulling, deciding = threads.submit(keep_pulling), threads.submit(keep_deciding)
        pulling.result()
        for command in commands:
            assert command.wait(60) == 0, command.log.read_text()
        for partner in partners:
            partner.trade(100)
            site.run("sync", partner.slug)
            partner.assert_copied_to(site, key)
    recorded = site.sql("SELECT count(*) FROM communities_consent WHERE action IN ('paused', 'resumed')")
    assert recorded == [(deciding.result(),)] != [(0,)]
    assert site.sql("SELECT count(*) FROM communities_feedback WHERE NOT pulled") == [(ROWS + 1,)]
    assert "locked" not in server.log.read_text()
    assert "Traceback" not in server.log.read_text()
