import pytest

from tests.system.installation import Installation


@pytest.fixture
def site(tmp_path):
    with Installation(tmp_path) as site:
        yield site
