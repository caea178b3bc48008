import pytest

from tests.portal import sign_up


@pytest.fixture
def manager(bazaar):
    client = sign_up("manager")
    bazaar.managers.add(client.user)
    return client
