import pytest

from tests.portal import add_community, run


@pytest.fixture
def stars(db):
    return add_community("stars", "stars")


@pytest.fixture
def bring(stars, tmp_path):
    """Imports some text into `stars`, and returns the report."""

    def bring(text, *options, slug="stars", name="reviews.csv"):
        (tmp_path / name).write_text(text)
        return run("import_feedback", slug, tmp_path / name, "--consent-attested", "--json", *options)

    return bring
