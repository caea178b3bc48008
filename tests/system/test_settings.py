import re

import pytest

from tests.system.installation import ROOT, uses_no_service
from tests.system.stack import BASE_URL, COMPOSE, instruction

pytestmark = uses_no_service


def test_the_deployment_check_is_clean_with_an_https_address(site):
    site.env["ORAS_BASE_URL"] = BASE_URL
    assert site.run("check", "--deploy", "--fail-level", "DEBUG").startswith(
        "System check identified no issues"
    )


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ORAS_BASE_URL", "oras.example"),
        ("ORAS_BASE_URL", "https://example.com/oras"),
        ("ORAS_BASE_URL", "https://example.com?portal=oras"),
        ("ORAS_BASE_URL", "https://[oras"),
        ("ORAS_DATABASE_URL", "mysql://127.0.0.1/oras"),
        ("ORAS_REDIS_URL", "rediss://127.0.0.1/0?ssl_cert_reqs=maybe"),
        ("ORAS_LEASE_SECONDS", "soon"),
        ("ORAS_TICK_SECONDS", "0"),
        ("ORAS_LOG_FORMAT", "xml"),
    ],
)
def test_a_bad_setting_is_named(site, name, value):
    site.env[name] = value
    done = site.attempt("check")
    assert (done.returncode, done.stderr.startswith(f"Error: {name} must")) == (1, True)


def test_every_variable_is_documented():
    source = (ROOT / "oras/settings.py").read_text()
    manual = (ROOT / "docs/reference/deployment.md").read_text()
    names = set(re.findall(r'"(ORAS_[A-Z_]+)"', source))
    assert len(names) > 10
    assert [name for name in names if f"`{name}`" not in manual] == []


def test_containers_share_their_keys_and_do_not_run_as_root():
    data = re.search(r"ORAS_DATA_DIR=(\S+)", instruction("ENV"))[1]
    assert [COMPOSE[name]["volumes"] for name in ("migrate", "web", "worker", "beat")] == [
        [f"data:{data}"]
    ] * 4
    assert int(instruction("USER").partition(":")[0]) > 0
