import re
from collections import defaultdict

from tests.oras.pages import every_page


def test_each_page_has_a_title_of_its_own(clients, url_of):
    routes = defaultdict(set)
    for (route, _role), reply in every_page(clients, url_of).items():
        title = " ".join(re.search("<title>(.*?)</title>", reply.text, re.S)[1].split())
        assert title[:1].isalnum(), f"{route} has no title before the portal's name"
        if reply.status_code == 200:  # Every refusal of one kind is the same page.
            routes[title].add(route)
    assert {title: names for title, names in routes.items() if len(names) > 1} == {}
