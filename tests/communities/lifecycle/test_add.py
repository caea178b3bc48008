import pytest
from django.core.management import CommandError

from communities.imports.importing import overall_matcher
from communities.models import Community
from tests.portal import run

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("scale", "numbers"),
    [
        ("ebay", {"positive": 1, "+1": 1, "0": 0.5, "Neutral": 0.5, "-1": 0}),
        ("stars", {"1": 0, "2": 0.25, "5.0": 1}),
        ("thumbs", {"up": 1, "1": 1, "DOWN": 0, "-1": 0}),
        ("-10..10", {"-10": 0, "0": 0.5, "+1": 0.55, "10": 1}),
    ],
)
def test_a_scale_fills_the_lookup_table(scale, numbers):
    run("community", "add", "shop", f"--scale={scale}")
    lookup = overall_matcher(Community.objects.get())
    assert {value: lookup.outcomes[lookup.index(value)].value for value in numbers} == numbers
    assert lookup.index("11") is None


def test_the_token_is_stored_encrypted(monkeypatch):
    monkeypatch.setenv("ORAS_PARTNER_TOKEN", "very-secret")
    run("community", "add", "shop", "--scale=ebay", "--url=https://shop.example/oras/")
    assert "very-secret" not in str([*Community.objects.values(), *Community.history.values()])
    connection = Community.objects.get().connect().connection
    assert (connection.url, connection.token) == ("https://shop.example/oras", "very-secret")


def test_an_adapter_brings_its_defaults():
    run("community", "add", "bay", "--adapter=ebay", "--option=client_id=a", "--option=ru_name=b")
    community = Community.objects.get()
    assert (community.url, community.reputation_mapping) == ("https://api.ebay.com", "log")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("shop", "--scale"),
        ("shop --scale=5..1", "lower number"),
        ("shop --scale=0..99999", "bands"),
        ("shop --scale=smileys", "unknown"),
        ("a:b --scale=ebay", "small letters"),
        ("taken --scale=ebay", "already exists"),
        ("shop --scale=ebay --url=http://127.0.0.1:1", "--allow-private"),
        ("shop --scale=ebay --url=ftp://shop.example", "url"),
        ("shop --scale=ebay --adapter=oras", "needs a base URL"),
        ("shop --adapter=ebay", "client_id is required"),
        ("shop --scale=ebay --option=colour=red", "colour is unknown"),
        ("shop --scale=ebay --time-zone=Mars/Olympus", "not a time zone"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_added(arguments, words):
    run("community", "add", "taken", "--scale=ebay")
    with pytest.raises(CommandError, match=words):
        run("community", "add", *arguments.split())
    assert Community.objects.count() == 1
