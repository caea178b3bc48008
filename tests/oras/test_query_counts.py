import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from aggregation.models import SavedQuery
from oras.models import ApiKey
from tests.portal import ALEX, add_community, page_of, record, sign_up, store

PAGES = ["/", "/me/", "/me/look-ups/", "/me/consent/", "/me/statements/", "/profiles/", "/keys/", "/manage/"]


@pytest.mark.parametrize("url", [*PAGES, "/admin/communities/community/", "feedback"])
def test_a_list_takes_as_many_queries_for_three_rows_as_for_one(alex, bazaar, url):
    alex.user.is_staff = alex.user.is_superuser = True
    alex.user.save()
    url = page_of(ALEX, "feedback", "bazaar") if url == "feedback" else url
    counts = []
    for number in range(3):
        for community in bazaar, add_community(f"c{number}"):
            store(community, record(rater=str(number)))
        add_community(f"empty{number}")
        sign_up(f"agent{number}").get(page_of())
        alex.post("/me/statements/", {"text": str(number)})
        SavedQuery.objects.create(owner=alex.user, name=str(number), query={})
        ApiKey.issue(alex.user)
        alex.get(url)
        with CaptureQueriesContext(connection) as queries:
            assert alex.get(url).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[2]
