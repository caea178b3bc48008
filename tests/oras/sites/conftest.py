import pytest

from tests.oras.sites.marketplace import Shop
from tests.portal import add_community, paper_example, record, store


@pytest.fixture
def shop(bazaar):
    store(bazaar, *paper_example())
    return Shop()


@pytest.fixture
def forum(db):
    store(community := add_community("forum"), record("negative"))
    return community
