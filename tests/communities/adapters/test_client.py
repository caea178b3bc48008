import base64
import gzip
import json
import logging
import traceback
import tracemalloc
from urllib.parse import quote

import httpcore
import pytest

from communities.adapters.base import PartnerError
from communities.feedback.records import BadRecord, parse_record
from tests.communities.adapters.fake_network import TOKEN, FakeSockets, http


def failure(*replies, pause=0.0, **settings):
    with pytest.raises(PartnerError) as caught:
        FakeSockets(*replies, pause=pause).get(**settings)
    return caught.value


@pytest.mark.parametrize("body", [b"", b"<html>Oops</html>", b'{"error": "busy"}', b'{"err', b"[" * 999])
@pytest.mark.parametrize(
    ("status", "permanent"), [(429, False), (500, False), (503, False), (401, True), (403, True), (404, True)]
)
def test_a_failing_status_is_reported_whatever_its_body(status, permanent, body):
    error = failure(http(body, status, retry_after=7))
    assert str(error).startswith(f"HTTP {status}: ")
    assert "<" not in str(error)
    assert (error.permanent, error.retry_after) == (permanent, 7)


def test_a_cut_error_page_keeps_its_retry_after():
    assert failure(http(b"<ht", 503, content_length=99, retry_after=7)).retry_after == 7


@pytest.mark.parametrize(
    ("header", "seconds"),
    [("Sun, 01 Jun 2025 12:02:00 GMT", 120), ("-5", 0), ("9" * 30, 86_400), ("nan", None), ("soon", None)],
)
def test_retry_after_is_read_as_seconds_or_a_date(header, seconds):
    reply = http(status=429, retry_after=header, date="Sun, 01 Jun 2025 12:00:00 GMT")
    assert failure(reply).retry_after == seconds


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (http(b'{"items": [], "error": {"message": "database is down"}}'), "database is down"),
        (http(b'{"items": [{"id'), "malformed or cut"),
        (http(b"{}", content_length=50), "cut short"),
        (http(b""), "empty"),
        (http(b" <!doctype html>"), "web page"),
        (http(b"[]"), "JSON object"),
        (http(b"[" * 100_000), "nested"),
        (http(b"[" + b"0," * 1_000_001 + b"0]"), "over 1,000,000 values"),
        (http(gzip.compress(b"{}")[:-4], content_encoding="gzip"), "cut short"),
        (http(b"{}{}", content_encoding="gzip"), "damaged"),
        (http(b"{}", content_encoding="br"), "other than gzip"),
        (b"SSH-2.0\r\n\r\n", "not HTTP"),
        (httpcore.ConnectError(ConnectionRefusedError(111, "Connection refused")), "Connection refused"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_reply_names_its_cause_and_may_be_retried(reply, cause):
    error = failure(reply)
    assert cause in str(error)
    assert not error.permanent


def test_brackets_inside_text_are_not_nesting():
    data = {"a": "\\", "": "", "comment": '"' + "[" * 500, "[" * 100: ["", "{" * 100]}
    assert FakeSockets(http(gzip.compress(json.dumps(data).encode()), content_encoding="gzip")).get() == data


@pytest.mark.parametrize("whole", [0, len(http(b" " * 200)) - 200], ids=["headers", "body"])
def test_a_slow_drip_ends_at_the_deadline(whole):
    reply = http(b" " * 198 + b"{}")
    pieces = [reply[: whole + 1], *(bytes([byte]) for byte in reply[whole + 1 :])]
    assert "within 0.05 seconds" in str(failure(pieces, pause=0.005, seconds=0.05))


def test_size_is_capped_while_unpacking():
    reply = http(gzip.compress(b" " * 20_000_000), content_encoding="gzip")
    tracemalloc.start()
    error = failure(reply, max_bytes=100_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "larger than 100,000 bytes" in str(error)
    assert peak < 5_000_000
    assert "larger than" in str(failure(http(b" " * 101), max_bytes=100))


@pytest.mark.parametrize("bad", [b"NaN", b"1e999", b"9" * 5000, rb'"\ud800"', b'"\xff"', b'"\x00"'], ids=len)
def test_one_bad_item_does_not_spoil_its_page(bad):
    item = b'{"id": "1", "ratee": "ann", "time": 5, "value": %s}'
    first, second = FakeSockets(http(b'{"items": [%s, %s]}' % (item % bad, item % b"4"))).get()["items"]
    with pytest.raises(BadRecord, match="value"):
        parse_record(first)
    assert parse_record(second).value == "4"


@pytest.mark.parametrize("token", ["abc\n", "a\r\nX-Admin: 1", "pässword", "abc "])
def test_a_token_unfit_for_a_header_is_never_sent(token):
    error = failure(token=token)
    assert "token cannot be sent" in str(error)
    assert error.permanent


@pytest.mark.parametrize(
    "echo",
    [
        *(
            TOKEN,
            TOKEN[:9] + "...",
            TOKEN.upper()[:10],
            quote(TOKEN),
            base64.b64encode(TOKEN.encode()).decode(),
        ),
        *("ann@example.com", "ann%40example.com", "/feedback?member=ann", "\x00\ud800"),
    ],
    ids=ascii,
)
def test_what_a_partner_echoes_stays_out_of_the_message(echo):
    error = failure(http(json.dumps({"error": f"Rejected {echo} today"}).encode(), 401))
    assert str(error).endswith('It said: "Rejected [hidden] today"')


def test_logs_and_tracebacks_hold_no_secret(caplog):
    caplog.set_level(logging.DEBUG)
    FakeSockets(http(x_echo=TOKEN)).get()
    error = failure(f"HTTP/1.1 {TOKEN}\r\n\r\n".encode())
    told = caplog.text + "".join(traceback.format_exception(error))
    assert TOKEN not in told
    assert "member=" not in told
