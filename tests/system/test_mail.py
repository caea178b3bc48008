import signal

import pytest

from tests.mail import smtp_server
from tests.portal import ALEX, PASSWORD
from tests.system.installation import eventually, free_port

pytestmark = pytest.mark.slow


def test_mail_outlasts_a_server_that_is_down_a_killed_worker_and_a_new_key(site):
    smtp_port, port = free_port(), free_port()
    site.env |= {"ORAS_EMAIL_URL": f"smtp://127.0.0.1:{smtp_port}", "ORAS_LEASE_SECONDS": "3"}
    site.migrate()
    site.run("community", "add", "shop", "--scale=ebay")
    web, beat, worker = [site.start("run", *part) for part in (["web", "--port", port], ["beat"], ["worker"])]
    url = f"http://127.0.0.1:{port}/accounts/signup/"
    token = eventually(lambda: site.http.get(url)).cookies["csrftoken"]
    form = {"username": "alex", "email": ALEX, "password1": PASSWORD, "password2": PASSWORD}
    assert site.http.post(url, data=form | {"csrfmiddlewaretoken": token}).headers["Location"] == "/me/"
    eventually(lambda: "will be tried again" in worker.log.read_text())

    with smtp_server(smtp_port) as server:
        server.acknowledges.clear()
        eventually(lambda: server.received)
        worker.send_signal(signal.SIGKILL)
        for process in worker, beat, web:
            process.terminate()
            process.wait()
        server.acknowledges.set()
        site.run("rotate_credentials_key")
        site.serve()
        eventually(lambda: not site.sql("SELECT id FROM oras_queuedmail"))
    first, *copies = server.received
    assert "/accounts/confirm-email/" in first.get_content()
    assert {mail["Message-ID"] for mail in copies} == {first["Message-ID"]}
    actions = site.sql("SELECT community, action FROM oras_auditentry ORDER BY id")
    assert (actions[0][0], actions[1:]) == ("shop", [("", "Rotated the credentials key")])
