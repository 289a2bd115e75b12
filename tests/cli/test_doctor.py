"""spellneme doctor"""

import json
import socket

import pytest
from click.testing import CliRunner

from dialogue.cli.main import main


@pytest.fixture
def doctor(monkeypatch):
    monkeypatch.setenv("SPELLNEME_VOICE", "en_US-nobody-low")

    def run(*arguments):
        done = CliRunner().invoke(main, ["doctor", "--json", *arguments])
        return done.exit_code, {line["check"]: line for line in map(json.loads, done.stdout.splitlines())}

    return run


def test_what_is_optional_is_no_fault(doctor, plain_server):
    status, checks = doctor("--server", plain_server.address)
    assert status == 0
    assert [checks[name]["status"] for name in ("models", "store", "server")] == ["ok"] * 3
    assert [checks[name]["status"] for name in ("second pass", "voice")] == ["absent"] * 2
    assert "spellneme models fetch" in checks["second pass"]["advice"]


def test_every_fault_is_reported_in_one_run(doctor, tmp_path, monkeypatch):
    (tmp_path / "whisper-base").mkdir()
    (tmp_path / "notes.txt").write_text("not a database, though long enough to be read as one " * 20)
    monkeypatch.setenv("SPELLNEME_MODELS", str(tmp_path))
    monkeypatch.setenv("SPELLNEME_DB", str(tmp_path / "notes.txt"))
    monkeypatch.setenv("SPELLNEME_VOICE", str(tmp_path / "no voice"))
    with socket.socket() as ours:  # bound but not listening
        ours.bind(("127.0.0.1", 0))
        status, checks = doctor("--server", f"127.0.0.1:{ours.getsockname()[1]}")
    assert status == 1
    broken = {name for name, check in checks.items() if check["status"] == "broken"}
    assert broken == {"store", "second pass", "voice", "server"}
    assert "fetch whisper-base --force" in checks["second pass"]["found"]
