import pytest
from django.urls import reverse
from django.utils import timezone

from communities.models import Address, Community, CommunityState, Feedback
from communities.pull import due_communities, pull_now
from tests.communities.adapters.standins.server import Answer
from tests.portal import PLAIN, add_community, form_values, record, score, store


def table_url(community):
    return reverse("admin:communities_lookuptable_change", args=[community.tables.get(kind="overall").pk])


def edit_table(client, community, rows):
    page = client.get(table_url(community))
    changes = {
        f"outcomes-{row}-{name}": value for row, fields in rows.items() for name, value in fields.items()
    }
    return client.post(table_url(community), form_values(page) | changes)


def test_an_edit_changes_the_next_score_and_is_on_record(admin_client, bazaar):
    store(bazaar, record("neutral"))
    assert score().score == 0.5
    assert edit_table(admin_client, bazaar, {1: {"value": "0.2"}}).status_code == 302
    assert score().score == 0.2
    assert score(model="percent_positive").score == 0
    history = admin_client.get(table_url(bazaar)).text
    assert "<td>admin</td><td>neutral</td><td>number: 0.5 → 0.2</td>" in history


def test_unmapped_values_are_offered_and_need_not_all_be_taken(admin_client, bazaar):
    store(bazaar, record("splendid"), record("splendid"), record("<odd>"))
    page = admin_client.get(table_url(bazaar))
    assert "“splendid” (2), “&lt;odd&gt;” (1)" in page.text
    assert edit_table(admin_client, bazaar, {3: {"value": "0.9"}}).status_code == 302
    [local] = score().communities
    assert (local.score, local.excluded) == (0.9, {"unmapped": 1})


def test_bands_map_continuous_ratings(admin_client, db):
    community = add_community("meter", "0..1")
    store(community, *(record(value) for value in (0.2, 0.5, 0.99, 1.5)))
    edit_table(admin_client, community, {0: {"low": "0.5", "high": "1"}, 1: {"low": "0", "high": "0.5"}})
    [local] = score(params=PLAIN).communities
    assert (local.score, local.excluded) == (pytest.approx(2 / 3), {"unmapped": 1})


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ({0: {"value": "1.5"}}, "less than or equal to 1"),
        ({0: {"value": "nan"}}, "Enter a number"),
        ({0: {"spellings": "0.0"}}, "stands for both"),
        ({0: {"name": "Neutral"}}, "stands for both"),
        ({0: {"low": "1"}}, "both ends"),
        ({0: {"low": "1", "high": "3"}, 1: {"low": "2", "high": "4"}}, "overlap"),
        ({row: {"DELETE": "on"} for row in range(3)}, "at least one rating"),
    ],
)
def test_a_table_that_makes_no_sense_is_refused(admin_client, bazaar, rows, words):
    store(bazaar, record())
    assert words in edit_table(admin_client, bazaar, rows).text
    assert score().score == 1


def test_the_list_shows_health_and_pull_now_makes_a_pull_due(admin_client, feed):
    feed.before = lambda request: Answer(status=502)
    pull_now(feed.community)
    url = reverse("admin:communities_community_changelist")
    page = admin_client.get(url).text
    assert "Failing" in page
    assert "502" in page
    assert not due_communities()
    admin_client.post(url, {"action": "pull_now", "_selected_action": feed.community.pk})
    assert list(due_communities()) == [feed.community]


def test_adding_a_community_gives_it_a_table(admin_client):
    url = reverse("admin:communities_community_add")
    admin_client.post(
        url, form_values(admin_client.get(url)) | {"name": "Shop", "slug": "shop", "scale": "stars"}
    )
    store(Community.objects.get(), record(4))
    assert score().score == 0.75


def test_the_token_is_never_shown_and_never_follows_a_new_address(admin_client, feed):
    url = reverse("admin:communities_community_change", args=[feed.community.pk])
    page = admin_client.get(url)
    assert feed.token not in page.text
    assert feed.community.encrypted_token not in page.text
    CommunityState.objects.update(feedback_cursor="9", synced_at=timezone.now())

    assert admin_client.post(url, form_values(page) | {"default_weight": "2"}).status_code == 302
    assert Community.objects.get().connect().connection.token == feed.token
    assert CommunityState.objects.get().feedback_cursor == "9"

    moved = form_values(page) | {"url": "https://elsewhere.example"}
    assert "Enter the token again" in admin_client.post(url, moved).text
    admin_client.post(url, moved | {"token": "new"})
    assert CommunityState.objects.get().feedback_cursor == ""


def test_managers_are_named_by_username(admin_client, bazaar, agent):
    url = reverse("admin:communities_community_change", args=[bazaar.pk])
    values = form_values(admin_client.get(url))
    assert "no user named nobody" in admin_client.post(url, values | {"managers": "agent nobody"}).text
    admin_client.post(url, values | {"managers": " agent "})
    assert form_values(admin_client.get(url))["managers"] == "agent"
    assert list(bazaar.managers.all()) == [agent]


def test_deleting_a_community_leaves_nothing_of_its_members(admin_client, bazaar):
    store(bazaar, record())
    url = reverse("admin:communities_community_delete", args=[bazaar.pk])
    assert "1 rating, 1 account" in admin_client.get(url).text
    admin_client.post(url, {"post": "yes"})
    assert not any(model.objects.exists() for model in (Community, Feedback, Address))


def test_default_parameters_apply_where_a_query_names_none(admin_client, bazaar):
    store(bazaar, record())
    listing = admin_client.get(reverse("admin:aggregation_modeldefaults_changelist"))
    url = reverse(
        "admin:aggregation_modeldefaults_change", args=[listing.context["cl"].queryset.get(model="oras").pk]
    )
    values = form_values(admin_client.get(url))
    assert "at most 1" in admin_client.post(url, values | {"param_time_weight": "0.9"}).text
    admin_client.post(url, values | {"param_time_weight": "0.7"})
    assert score().query.params["time_weight"] == 0.7
    assert score(params={"time_weight": 0.1}).query.params["time_weight"] == 0.1
    assert admin_client.get("/api/v1/models").json()[0]["params"]["time_weight"]["default"] == 0.7


def test_a_community_cannot_be_reverted(admin_client, bazaar):
    url = reverse("admin:communities_community_simple_history", args=[bazaar.pk, bazaar.history.get().pk])
    Community.objects.update(name="Renamed")
    assert admin_client.post(url, form_values(admin_client.get(url))).status_code == 403
    assert Community.objects.values_list("name", "salt").get() == ("Renamed", bazaar.salt)


def test_an_empty_portal_guides_its_admin(admin_client, client):
    assert "prints a link" in client.get("/").text
    assert 'href="/owners/">Add the first community' in admin_client.get("/").text
