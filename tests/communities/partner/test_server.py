import httpx
import pytest

from communities.partner import FileSource, PartnerServer, server
from tests.communities.adapters.standins.server import drain
from tests.communities.partner.serving import TOKEN, serving


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "feedback.csv"
    path.write_text("ratee,value,time,comment\n" + f"ann,5,1700000000,{'x' * 400}\n" * 9)
    return FileSource(path)


@pytest.mark.parametrize(
    ("target", "authorization", "status", "cause"),
    [
        ("/feedback", "", 401, "token"),
        ("/members", f"Bearer {TOKEN}x", 401, "token"),
        ("/members", f"Basic {TOKEN}", 401, "token"),
        ("/members", b"Bearer \xff", 401, "token"),
        ("/other", f"Bearer {TOKEN}", 404, "/members"),
        ("/members?limit=0", f"Bearer {TOKEN}", 400, "limit"),
        ("/members?limit=ten", f"bearer {TOKEN}", 400, "limit"),
        ("/feedback?member=%00", f"Bearer {TOKEN}", 400, "NUL"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(source, target, authorization, status, cause):
    with PartnerServer(source, TOKEN) as partner:
        headers = {"Authorization": authorization}
        reply = httpx.get(partner.url + target, headers=headers, trust_env=False, verify=False)
    assert reply.status_code == status
    assert cause in reply.json()["error"]
    assert "ann" not in reply.text


def test_an_empty_token_cannot_leave_the_server_open(source):
    with pytest.raises(ValueError, match="token"):
        PartnerServer(source, "")


def test_pages_of_long_comments_are_shortened(source, monkeypatch):
    monkeypatch.setattr(server, "MAX_PAGE_BYTES", 2000)
    with serving(source) as portal:
        assert len(portal.feedback("").items) == 3
        assert len(drain(portal.feedback)[0]) == 9
