import shutil
import subprocess
from contextlib import suppress

import pytest
import redis

from tests.system.installation import uses_no_service
from tests.system.services import Redis

pytestmark = [
    pytest.mark.slow,
    uses_no_service,
    pytest.mark.skipif(
        not (shutil.which("redis-server") and shutil.which("openssl")), reason="It needs Redis and OpenSSL."
    ),
]


class TlsRedis(Redis):
    """Its certificate is its own authority, and names localhost but not 127.0.0.1."""

    def prepare(self):
        self.certificate = f"{self.folder}/cert.pem"
        request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=localhost"
        command = ["openssl", *request.split(), "-addext", "subjectAltName=DNS:localhost"]
        subprocess.run(command, cwd=self.folder, check=True, capture_output=True)

    def command(self):
        tls = f"--tls-port {self.port} --tls-cert-file cert.pem --tls-key-file key.pem --tls-auth-clients no"
        return *super().command(), "--port", "0", *tls.split()

    def answers(self):
        url = f"rediss://localhost:{self.port}?ssl_ca_certs={self.certificate}"
        with suppress(redis.ConnectionError), redis.Redis.from_url(url) as client:
            return client.ping()


@pytest.fixture(scope="module")
def server():
    with TlsRedis() as server:
        yield server


def send_a_task():
    from oras.tasks import tidy

    try:
        tidy.delay()
    except Exception as error:
        return str(error)
    return "sent"


@pytest.mark.parametrize(
    ("host", "options", "outcome"),
    [
        ("localhost", "", "certificate verify failed: self"),
        ("localhost", "?ssl_ca_certs={}", "sent"),
        ("127.0.0.1", "?ssl_ca_certs={}", "mismatch"),
        ("127.0.0.1", "?ssl_cert_reqs=none", "sent"),
    ],
)
def test_the_certificate_and_host_are_checked_unless_the_url_says_not(site, server, host, options, outcome):
    site.env["ORAS_REDIS_URL"] = f"rediss://{host}:{server.port}/0{options.format(server.certificate)}"
    assert outcome in site.call(send_a_task)
