"""Short ways to put invented data into the portal and to read it back."""

import io
import itertools
import json
import time
from html.parser import HTMLParser

from allauth.account.models import EmailAddress
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from aggregation.pages.tokens import seal
from aggregation.passes import finish_pass
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.query import parse_query
from communities.consent.accounts import admit
from communities.consent.addresses import ratee_of
from communities.db import keys
from communities.feedback.ingest import ingest
from communities.feedback.records import Member, is_address
from communities.lifecycle.adding import set_up
from communities.models import Community, Feedback, PendingAccount
from communities.models.people import Basis
from oras.models import User

ALEX = "alex@example.com"
PASSWORD = "a long walk home"
T0 = 1_700_000_000
DAY = 86_400
PLAIN = {"time_weight": 0, "size_weight": 0}
_ids = itertools.count(1)


def add_community(slug, scale="ebay", *, url="", token="", adapter="oras", **fields):
    community = Community(slug=slug, name=slug.title(), url=url, adapter=adapter if url else "", **fields)
    community.allow_private, community.encrypted_token = bool(url), keys.encrypt(token)
    set_up(community, scale)
    return community


def sign_up(name, *addresses, verified=True):
    """A client signed in as a new user, who is its `user`, and has `ratee`."""
    client = Client()
    client.user = User.objects.create_user(name, password=PASSWORD)
    for email in addresses:
        EmailAddress.objects.create(user=client.user, email=email, verified=verified)
    client.ratee = ratee_of(client.user.pk)
    client.force_login(client.user)
    return client


def record(value="positive", ratee=ALEX, **fields):
    number = next(_ids)
    return {"id": f"r{number:07}", "ratee": ratee, "value": value, "time": T0 + number} | fields


def days_ago(days):
    """A time for ratings that must be recent, since a verdict ages."""
    return time.time() // DAY * DAY - days * DAY


def store(community, *records, finish=True, accepted=True):
    """Everybody in `records` consents, and unless `accepted` is false, has accepted their account."""
    ratees = {each["ratee"] for each in records if "ratee" in each}
    admit(community, [Member(id_, True, id_ if is_address(id_) else "") for id_ in ratees], Basis.FILE)
    if accepted:
        accept_accounts()
    tally = ingest(community, records, pulled=False)
    if finish:
        finish_pass(community.pk)
    return tally


def accept_accounts():
    """End the wait of every account that was attested for a user, as seven days would."""
    PendingAccount.objects.all().delete()


def paper_example():
    """Table I of the ORAS paper. With a = b = 0, the raters' reputations are its weights."""
    values = ["+1", "0", "-1", "+1", "0", "-1", "+1", "+1", "0", "+1"]
    weights = [1, 0.5, 0.5, 1, 1, 1, 1, 0.7, 1, 0.3]
    return [record(value, rater_reputation=weight) for value, weight in zip(values, weights, strict=True)]


def score(ratee=ALEX, viewer=None, **query):
    [resolved] = look_up([parse_query({"ratee": ratee, **query})], viewer)
    return resolved and evaluate(resolved)


def stored(community):
    return dict(Feedback.objects.filter(community=community).values_list("external_id", "value"))


def run(*arguments):
    """A command's standard output, decoded if it was asked for as JSON."""
    out = io.StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=io.StringIO())
    return json.loads(out.getvalue()) if "--json" in arguments else out.getvalue()


def page_of(ratee=ALEX, name="result", *arguments):
    return reverse(name, args=[seal(ratee), *arguments])


def form_values(response):
    """What a browser would send for the page's fields as they stand."""
    parser = _Fields()
    parser.feed(response.text)
    return {name: value for name, value in parser.values.items() if "__prefix__" not in name}


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.select, self.textarea = {}, None, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, kind = given.get("name"), given.get("type")
        if tag == "input" and name and kind != "submit":
            if kind not in ("checkbox", "radio") or "checked" in given:
                self.values[name] = given.get("value", "on" if kind == "checkbox" else "")
        elif tag == "select":
            self.select = name
        elif tag == "option" and ("selected" in given or self.select not in self.values):
            self.values[self.select] = given["value"]
        elif tag == "textarea" and name:
            self.textarea, self.values[name] = name, ""

    def handle_data(self, data):
        if self.textarea:
            self.values[self.textarea] += data.removeprefix("\n")

    def handle_endtag(self, tag):
        self.textarea = None
