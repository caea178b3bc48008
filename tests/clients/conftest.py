"""A running portal with one seller, and the tools that `make clients` installs."""

import os
import shutil
from pathlib import Path

import pytest

from aggregation.proof.signing import sign
from oras.models import ApiKey
from tests.portal import ALEX, add_community, paper_example, sign_up, store
from tests.system.installation import Installation, eventually, free_port

HERE = Path(__file__).parent


def need(path, advice):
    if not (path and Path(path).exists()):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(advice)
    return str(path)


def add_seller():
    store(add_community("bazaar"), *paper_example())
    sign({}, "JWT")  # The key set then also has an Ed25519 key, which clients must pass over.
    seller = sign_up("alex", ALEX)
    return seller.session.session_key, ApiKey.issue(seller.user)


@pytest.fixture(scope="package")
def portal(tmp_path_factory):
    """It has the seller's `session` and an `api_key`."""
    with Installation(tmp_path_factory.mktemp("portal"), no_proxy="127.0.0.1") as portal:
        portal.migrate()
        portal.session, portal.api_key = portal.call(add_seller)
        portal.url = f"http://127.0.0.1:{(port := free_port())}"
        portal.start("run", "web", "--port", port)
        eventually(lambda: portal.http.get(f"{portal.url}/healthz"))
        yield portal


@pytest.fixture
def node():
    need(HERE / "node_modules", "run `make clients`, which needs Node.js and npm")
    return shutil.which("node")
