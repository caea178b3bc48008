import io
import json

import pytest
from django.test import Client

from communities.imports import uploads
from oras.web.bodies import MAX_BODY, with_chunked_bodies
from tests.portal import sign_up


class Unread(io.BytesIO):
    def read(self, *arguments):
        raise AssertionError("the body was read")

    readline = read


def claim_length(client, url, length):
    client.handler.enforce_csrf_checks = True
    client.cookies["csrftoken"] = "x" * 32
    return client.post(url, CONTENT_LENGTH=str(length), **{"wsgi.input": Unread()})


@pytest.mark.parametrize("url", ["/api/v1/certificates/check", "/accounts/login/", "/manage/bazaar/import/"])
def test_a_large_body_is_refused_unread(bazaar, browser, url):
    for client in Client(), browser:
        reply = claim_length(client, url, MAX_BODY + 1)
        assert (reply.status_code, "2 MiB" in reply.text) == (413, True)


def test_a_manager_may_upload_more_up_to_its_own_limit(bazaar):
    manager = sign_up("manager")
    bazaar.managers.add(manager.user)
    manager.post("/manage/bazaar/import/", {"file": io.BytesIO(b"x" * 2 * MAX_BODY)})
    assert bazaar.uploads.get().chunks.count() == 4
    reply = claim_length(manager, "/manage/bazaar/import/", 2 * uploads.MAX_BYTES)
    assert (reply.status_code, "256 MiB" in reply.text) == (413, True)


def test_a_body_of_exactly_the_limit_is_read(api):
    body = json.dumps({"certificate": "x"}).ljust(MAX_BODY)
    assert (
        api.post("/api/v1/certificates/check", body, content_type="application/json").json()["status"]
        == "invalid"
    )


def test_a_chunked_body_is_read_only_to_the_limit_and_cannot_pass_as_an_upload():
    stream = io.BytesIO(b"x" * 3 * MAX_BODY)
    environ = {"REQUEST_METHOD": "POST", "wsgi.input": stream}
    with_chunked_bodies(lambda *arguments: [])(environ, None)
    assert stream.tell() == MAX_BODY + 1
    assert int(environ["CONTENT_LENGTH"]) > 2 * uploads.MAX_BYTES
