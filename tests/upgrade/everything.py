"""The rest of a kept portal: one of every kind of stored thing, and the check that each still works."""

import tempfile
from contextlib import ExitStack
from pathlib import Path

from django.contrib.admin.models import CHANGE, LogEntry
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from aggregation.models import ModelDefaults, Statement
from aggregation.passes import finish_pass
from aggregation.passes.backtests import BACKTEST, store_backtest
from aggregation.proof import vouching
from aggregation.proof.signing import rotate
from communities.adapters.base import Identity
from communities.consent import decisions
from communities.db import keys
from communities.imports import uploads
from communities.models import Account, Community, DealSize, Lease, Upload
from communities.pull import pull_now
from oras.models import PortalSettings, User
from tests.feed import Feed
from tests.portal import ALEX, T0, add_community, page_of, record, run, sign_up, store

PAUSED, DISOWNING, FILED = "paused@example.com", "disowning@example.com", "filed@example.com"
# No ids, two equal rows, and a rater's column that release 0.1.0 does not recognise.
FILE = f"""seller,rating,date,reviewer.displayName,comment
{FILED},5,2023-03-04,Invented One,Quick
{FILED},5,2023-03-04,Invented One,Quick
{FILED},4.5,2023-03-05,Invented Two,
{FILED},1,2023-04-06,Invented Three,Never came
"""
UPLOADED = f"id,ratee,value,time\nu1,{FILED},2,2023-05-01\n"


def fill(alex):
    """`alex` is the signed-in client of a ratee in `bazaar`. Returns what `verify` is to find."""
    bazaar, files = Community.objects.get(slug="bazaar"), add_community("files", "stars")
    _import(FILE)
    DealSize.objects.create(community=files, currency="EUR", gamma=50)
    ModelDefaults.objects.create(model="ata", params={})
    PortalSettings.objects.create(pk=1, registration_open=False, look_ups_need="sign-in")
    admin = User.objects.create_superuser("admin")
    LogEntry.objects.log_actions(admin.pk, [files], CHANGE, "Changed the name.")
    upload = uploads.keep(files, SimpleUploadedFile("waiting.csv", UPLOADED.encode()))
    Upload.objects.filter(pk=upload.pk).update(status=Upload.Status.QUEUED)

    with Feed() as feed:
        pulled = add_community("pulled", url=feed.url, token=feed.token)
        feed.members += [
            {"id": "7", "consent": True, "name": "Invented Seven"},
            {"id": "8", "consent": False},
        ]
        detailed = {"dimensions": {"delivery": 4}, "amount": 12.5, "currency": "EUR", "comment": "Fine 💬"}
        feed.feedback += [record(ratee="7", rater="8", **detailed), record(ratee="7", time="never")]
        assert pull_now(pulled).error is None
    Community.objects.filter(pk=pulled.pk).update(url="https://pulled.example", allow_private=False)
    forum = add_community("forum", "thumbs", url="https://forum.example", adapter="discourse")
    decisions.link(alex.ratee, forum, Identity("42", "alex", {"token": "not-a-real-grant"}))

    store(bazaar, record(ratee=PAUSED), record(ratee=DISOWNING), record(ratee="voucher@example.com"))
    decisions.pause(sign_up("paused", PAUSED).ratee, bazaar)
    disowning = sign_up("disowning", DISOWNING).ratee
    decisions.disown(disowning, bazaar, disowning.accounts.get().pk)
    alex.ratee.accounts.get(community=bazaar).feedback.filter(value="-1").update(
        reply="It was lost in the post."
    )
    vouching.state(alex.ratee, "I ship within a day.")
    voucher = sign_up("voucher", "voucher@example.com")
    vouching.vouch(voucher.ratee, Statement.objects.get(), "https://oras.example")
    rotate()
    assert voucher.get(page_of(ALEX), headers={"Host": "localhost"}).status_code == 200
    assert alex.post("/me/public/", {"handle": "alex"}, headers={"Host": "localhost"}).status_code == 302

    for community in Community.objects.all():
        finish_pass(community.pk)
    BACKTEST.run_now(Community.objects.get(slug="market").pk, store_backtest)
    with ExitStack() as stack:  # What a killed worker leaves.
        stack.enter_context(BACKTEST.acquire(files.pk))
        lease = Lease.objects.get()
    lease.save()
    return {"session": voucher.cookies["oras_session"].value, "file": FILE}


def verify(expected, ask):
    """It changes the portal, so call it in a transaction that is rolled back."""
    visitor = Client(headers={"Host": "localhost"})
    assert "Bazaar" in visitor.get("/p/alex/").text
    visitor.cookies["oras_session"] = expected["session"]
    assert "I ship within a day." in visitor.get(page_of(ALEX)).text
    assert "It was lost in the post." in visitor.get(page_of(ALEX, "feedback", "bazaar")).text
    assert "Fine 💬" in visitor.get(page_of("pulled:7", "feedback", "pulled")).text
    assert "Market" in visitor.get("/communities/market/").text
    assert "not-a-real-grant" in keys.decrypt(Account.objects.get(member_id="42").encrypted_credentials)

    bazaar, files, pulled = (Community.objects.get(slug=slug) for slug in ("bazaar", "files", "pulled"))
    store(bazaar, record(ratee=PAUSED), record(ratee=DISOWNING), finish=False)
    assert (ask({"ratee": PAUSED}).status_code, ask({"ratee": DISOWNING}).status_code) == (404, 404)
    assert store(pulled, record(ratee="8", time=T0), finish=False).no_consent == 1

    assert (files.feedback.count(), _import(expected["file"])["added"], files.feedback.count()) == (4, 0, 4)
    uploads.import_queued(files.pk)
    assert files.feedback.count() == 5


def _import(text):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "reviews.csv")
        path.write_text(text)
        return run("import_feedback", "files", path, "--consent-attested", "--json")
