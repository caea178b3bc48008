import pytest

from tests.portal import ALEX, add_community, days_ago, record, sign_up, store


def history(member, values, *, until=1):
    """One rating a day, each by a buyer of its own. "+" is five stars and "-" is one."""
    return [
        record("5" if value == "+" else "1", member, rater=f"{member}-{n}", time=days_ago(until + n) + 3600)
        for n, value in enumerate(reversed(values))
    ]


@pytest.fixture
def shop(db):
    """A shop of one-time buyers. Alex has turned bad, "run" has two new complaints, and "new" is unproven."""
    community = add_community("shop", "stars")
    records = [each for n in range(6) for each in history(f"steady{n}", "+" * 60)]
    store(community, *records, *history(ALEX, "+" * 60 + "-" * 12), *history("run", "+" * 60 + "--"))
    store(community, *history("new", "++"))
    return community


@pytest.fixture
def owner(shop):
    client = sign_up("owner", "owner@example.com")
    shop.managers.add(client.user)
    return client
