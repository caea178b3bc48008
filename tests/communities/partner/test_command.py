import signal
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from communities.adapters.base import Connection
from communities.adapters.protocol import ProtocolAdapter
from communities.management.commands.partner import Command
from communities.partner import FileSource, PartnerServer
from tests.communities.partner.serving import TOKEN

RUN = """
import signal
from oras.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setenv("ORAS_PARTNER_TOKEN", TOKEN)
    path = tmp_path / "feedback.csv"
    path.write_text("ratee,value,time\nann,5,1700000000\n")
    return path


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_serve_prints_its_url_and_stops_cleanly(path, stop, monkeypatch):
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "oras.settings")  # The tests' own would drop the token.
    monkeypatch.setenv("ORAS_DATA_DIR", str(path.parent / "data"))
    command = [sys.executable, "-c", RUN, "partner", "serve", path, "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=Path(__file__).parents[3], **pipes) as process:
        try:
            url = process.stdout.readline().strip()
            assert url.startswith("http://127.0.0.1:")
            portal = ProtocolAdapter(Connection(url=url, token=TOKEN, allow_private=True))
            assert portal.members("").items == [{"id": "ann", "consent": True}]
            process.send_signal(stop)
            assert "Traceback" not in process.communicate(timeout=10)[1]
            assert process.returncode == 0
        finally:
            process.kill()


def test_serve_needs_a_token(path, monkeypatch):
    monkeypatch.delenv("ORAS_PARTNER_TOKEN")
    with pytest.raises(CommandError, match="ORAS_PARTNER_TOKEN"):
        call_command(Command(), "serve", path, "--port", "0")


def test_serve_names_a_missing_file(path):
    with pytest.raises(CommandError, match=r"absent\.csv cannot be read"):
        call_command(Command(), "serve", path.with_name("absent.csv"), "--port", "0")


def test_serve_names_a_port_in_use(path):
    with PartnerServer(FileSource(path), TOKEN) as other, pytest.raises(CommandError, match="already in use"):
        call_command(Command(), "serve", path, "--port", other.port)


def test_check_passes_the_reference_server_and_fails_a_wrong_token(path, monkeypatch, capsys):
    path.write_text("ratee,value,time\nann,5,1700000000\nann,5,1700000000\nbo,1,1700000000\n")
    with PartnerServer(FileSource(path), TOKEN) as server:
        call_command(Command(), "check", server.url)
        assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == ["ok"] * 6
        monkeypatch.setenv("ORAS_PARTNER_TOKEN", "wrong")
        with pytest.raises(CommandError, match="auth"):
            call_command(Command(), "check", server.url)


def test_serve_reads_a_toml_file_as_a_database_configuration(path):
    config = path.with_suffix(".toml")
    config.write_text('database = "sqlite:///shop.db"')
    with pytest.raises(CommandError, match="missing required field `members`"):
        call_command(Command(), "serve", config, "--port", "0")
    with pytest.raises(CommandError, match="Leave those options out"):
        call_command(Command(), "serve", config, "--port", "0", "--members", str(path))
