import pytest
from django.core.management import CommandError

from communities.consent import decisions
from communities.jobs.leases import Busy
from communities.models import Community, Feedback
from communities.pull import PULL, due_communities, pull_now
from tests.portal import ALEX, add_community, form_values, record, run, score, store


@pytest.fixture
def shop(feed):
    for member in ALEX, "bo", "cy":
        feed.consent(member)
        feed.feedback.append(record("negative", member))
    pull_now(feed.community)
    return feed.community


@pytest.fixture
def removed(shop, alex):
    """Alex withdrew and an admin erased bo, before the shop was removed."""
    decisions.withdraw(alex.ratee, shop)
    run("community", "erase-member", "shop", "bo")
    run("community", "remove", "shop", "--yes")


def test_a_suspended_community_is_not_pulled_and_counts_nowhere(shop, feed, bazaar, audits):
    store(bazaar, record())
    with PULL.acquire(shop.pk) as running:
        run("community", "suspend", "shop")
        with pytest.raises(Busy), running.writing():
            pass
    feed.requests.clear()
    assert "is suspended" in run("sync", "--full")
    assert pull_now(shop).error is None
    assert (feed.requests, score("shop:bo"), score(f"shop:{ALEX}")) == ([], None, None)
    assert score().covers == score(communities={"shop": {"weight": 5}}).covers == ["bazaar"]
    listed = run("community", "list", "--json")[1]
    assert (listed["slug"], listed["health"], listed["ratings"]) == ("shop", "suspended", 3)
    assert "shop (Shop): Suspended; accounts: 3; ratings: 3." in run("community", "list")
    assert "was already" in run("community", "suspend", "shop")

    run("community", "resume", "shop")
    assert (score().covers, list(due_communities())) == (["bazaar", "shop"], [shop])
    assert [each["action"] for each in audits] == ["Suspended the community", "Resumed the community"]


def test_a_ratee_can_withdraw_from_a_suspended_community(shop, alex, admin_client):
    admin_client.post("/manage/shop/tools/", {"suspend": ""})
    admin_client.post("/manage/shop/pull/")
    assert not due_communities()
    assert "Suspended by an admin" in alex.get("/me/").text
    alex.post("/me/communities/shop/withdraw/")
    admin_client.post("/admin/communities/community/", {"action": "resume", "_selected_action": shop.pk})
    assert (score(), score("shop:bo").count) == (None, 1)


def test_removing_needs_a_yes(shop):
    with pytest.raises(CommandError, match=r"ratings: 3.*--yes"):
        run("community", "remove", "shop")
    assert Feedback.objects.count() == 3
    run("community", "remove", "shop", "--yes")
    assert (Feedback.objects.count(), run("community", "list", "--json")) == (0, [])


@pytest.mark.parametrize("slug", ["shop", "renamed"])
def test_withdrawals_and_erasures_outlive_a_community(removed, feed, alex, slug):
    for _ in range(2):
        pull_now(again := add_community(slug, url=feed.url, token=feed.token))
        assert [account.member_id for account in again.accounts.all()] == ["cy"]
        run("community", "remove", slug, "--yes")
    again = add_community(slug, url=feed.url, token=feed.token)
    assert "Allow sharing again" in alex.get("/me/").text
    alex.post(f"/me/communities/{slug}/allow/")
    pull_now(again)
    assert (score().count, score(f"{slug}:bo")) == (1, None)


@pytest.mark.parametrize(
    ("arguments", "barred"), [(["shop"], 2), (["new", "--replaces=shop"], 2), (["new"], 0)]
)
def test_a_community_of_files_is_known_by_its_slug_or_by_what_it_replaces(removed, arguments, barred):
    assert ("still hold" in run("community", "add", *arguments, "--scale=ebay")) == bool(barred)
    assert store(Community.objects.get(), record(), record(ratee="bo")).no_consent == barred


def test_no_holds_are_dropped_silently(removed, feed, bazaar, admin_client):
    url = f"/admin/communities/community/{bazaar.pk}/change/"
    moved = form_values(admin_client.get(url)) | {"adapter": "oras", "url": feed.url, "allow_private": "on"}
    assert "Add it again, so that its withdrawals hold" in admin_client.post(url, moved).text
    with pytest.raises(CommandError, match="removed community shpo"):
        run("community", "add", "new", "--scale=ebay", "--replaces=shpo")
    run("community", "erase-member", "bazaar", "di", "--even-if-unknown")
    run("community", "remove", "bazaar", "--yes")
    with pytest.raises(CommandError, match=r"several removed communities \(bazaar, shop\)"):
        run("community", "add", "bazaar", "--scale=ebay", "--url", feed.url, "--allow-private")


def test_sync_says_so_when_a_community_is_removed_while_it_runs(shop, monkeypatch):
    monkeypatch.setattr(
        "communities.pull.reader.Reader.read", lambda reader: run("community", "remove", "shop", "--yes")
    )
    with pytest.raises(CommandError, match="shop: It was removed meanwhile"):
        run("sync")
