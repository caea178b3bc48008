import re

import oras
from tests.system.installation import uses_no_service

pytestmark = uses_no_service


def test_the_version_is_the_portals(site):
    assert re.fullmatch(r"\d+\.\d+\.\d+", oras.__version__)
    assert {site.run(each).strip() for each in ("--version", "version")} == {oras.__version__}
    assert f"\n  version: {oras.__version__}\n" in site.run("spectacular")


def test_a_command_that_runs_no_checks_still_takes_the_option_to_skip_them(site):
    site.migrate()
    assert site.run("community", "--skip-checks", "add", "shop", "--scale=stars") == "Added shop.\n"


def test_a_command_stores_nothing_under_another_key(site):
    site.migrate()
    site.run("accept_keys")
    site.env["ORAS_CREDENTIALS_KEY"] = "generated on another machine"
    refused = site.attempt("community", "add", "shop", "--scale=stars")
    assert (refused.returncode, "own ORAS_CREDENTIALS_KEY" in refused.stderr) == (1, True)
    assert site.run("community", "list", "--json") == []


def test_a_simple_command_imports_neither_the_pages_nor_unused_drivers(site):
    site.migrate()
    site.env["PYTHONPROFILEIMPORTTIME"] = "1"
    imported = set(re.findall(r"\| +(\S+)\n", site.attempt("community", "list").stderr))
    assert "communities.models.community" in imported
    assert not imported & {"aggregation.pages.agent.result", "psycopg", "redis"}
