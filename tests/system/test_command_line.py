import re

import oras
from tests.system.installation import uses_no_service

pytestmark = uses_no_service


def test_the_version_is_the_portals(site):
    assert re.fullmatch(r"\d+\.\d+\.\d+", oras.__version__)
    assert {site.run(each).strip() for each in ("--version", "version")} == {oras.__version__}
    assert f"\n  version: {oras.__version__}\n" in site.run("spectacular")


def test_a_simple_command_imports_neither_the_pages_nor_unused_drivers(site):
    site.migrate()
    site.env["PYTHONPROFILEIMPORTTIME"] = "1"
    imported = set(re.findall(r"\| +(\S+)\n", site.attempt("community", "list").stderr))
    assert "communities.models.community" in imported
    assert not imported & {"aggregation.pages.agent.result", "psycopg", "redis"}
