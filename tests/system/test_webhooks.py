import signal

import pytest
from standardwebhooks import Webhook

from oras.models import Site
from oras.sites.provider import id_token_key
from oras.sites.webhooks import queue_delivery
from tests.oras.sites.marketplace import CALLBACK, receiver
from tests.system.installation import Installation, eventually

pytestmark = pytest.mark.slow


def queue_three():
    for sub in "abc":
        queue_delivery(Site.objects.get(), "access.ended", sub)
    return id_token_key().public_jwk


def test_webhooks_and_keys_outlast_a_killed_worker_and_a_restore(site, tmp_path):
    with receiver() as hook, Installation(tmp_path / "restored", "", "", ORAS_LEASE_SECONDS="3") as restored:
        site.env["ORAS_LEASE_SECONDS"] = "3"
        site.migrate()
        options = "--redirect-uri", CALLBACK, "--webhook", hook.url, "--allow-private", "--json"
        secret = site.run("site", "add", "Shop", *options)["webhook_secret"]
        public_key = site.call(queue_three)
        hook.answers.clear()
        worker = site.start("run", "worker")
        eventually(lambda: hook.events)
        worker.send_signal(signal.SIGKILL)
        worker.wait()
        hook.answers.set()

        site.run("backup", backup := tmp_path / "backup.gz")
        restored.run("restore", backup)
        restored.serve()
        eventually(lambda: not restored.sql("SELECT id FROM oras_delivery WHERE due_at IS NOT NULL"))
        assert restored.http.get(f"{restored.url}/.well-known/jwks.json").json() == {"keys": [public_key]}
    messages = {
        (Webhook(secret).verify(body, headers)["data"]["sub"], headers["webhook-id"])
        for _, headers, body in hook.requests
    }
    assert (sorted(sub for sub, _ in messages), len(hook.requests)) == (["a", "b", "c"], 4)
