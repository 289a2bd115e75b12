import errno
import json
import shutil
import subprocess
import sys

import huggingface_hub
import pytest
from click.testing import CliRunner

from dialogue.cli.main import main
from dialogue.errors import IncompatibleFormatError, InvalidInputError, UnavailableError
from dialogue.second_pass import conversion
from dialogue.second_pass.catalogue import choose_rescorer, open_rescorer

pytest_plugins = ["tests.fixtures.whisper"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SPELLNEME_MODELS", str(tmp_path / "my models"))
    monkeypatch.delenv("SPELLNEME_RESCORER", raising=False)
    return tmp_path / "my models"


@pytest.fixture
def fetched(folder, tiny_models):
    return shutil.copytree(tiny_models / "whisper-tiny", folder / "whisper-tiny")


@pytest.fixture
def not_cached(monkeypatch):
    monkeypatch.setattr(huggingface_hub, "try_to_load_from_cache", lambda *_: None)


def run(*arguments):
    return CliRunner().invoke(main, ["models", *map(str, arguments)])


def states():
    records = map(json.loads, run("list", "--json").stdout.splitlines())
    return {record["name"]: (record["state"], record["auto"]) for record in records if record["state"] != "not fetched"}


def contents(folder):
    return sorted(path.name for path in folder.iterdir() if path.name != ".lock")


def test_fetch_use_and_remove(folder, not_cached):
    assert (states(), open_rescorer()) == ({}, None)
    (folder / ".unfinished" / "left by a killed process").mkdir(parents=True)
    assert "is ready" in run("fetch", "whisper-tiny").stdout
    assert (contents(folder), states()) == (["whisper-tiny"], {"whisper-tiny": ("fetched", True)})
    assert open_rescorer().name == "whisper-tiny"
    assert "already" in run("fetch", "whisper-tiny").stdout
    assert run("remove", "whisper-tiny").exit_code == 0
    assert contents(folder) == []
    assert "whisper-tiny is not in" in run("remove", "whisper-tiny").stderr


def test_a_cut_download_leaves_nothing(folder, not_cached, monkeypatch):
    def cut(repository, file, local_dir):
        local_dir.mkdir()
        (local_dir / file).write_bytes(b"half")
        raise ConnectionError

    monkeypatch.setattr(huggingface_hub, "hf_hub_download", cut)
    result = run("fetch")
    assert (result.exit_code, contents(folder)) == (1, [])
    assert "could not download whisper-small from huggingface.co" in result.stderr


@pytest.mark.parametrize(
    ("failure", "message"),
    [(KeyboardInterrupt(), "Aborted"), (OSError(errno.ENOSPC, "No space left"), "No space left")],
)
def test_a_cut_conversion_keeps_the_earlier_model(folder, fetched, tiny_checkpoint, monkeypatch, failure, message):
    def fail(*_):
        raise failure

    monkeypatch.setattr(conversion, "write_decoder", fail)
    assert message in run("fetch", "whisper-tiny", "--force", "--from", tiny_checkpoint).stderr
    assert (contents(folder), choose_rescorer()) == (["whisper-tiny"], "whisper-tiny")


@pytest.mark.parametrize(
    ("name", "file", "content", "message"),
    [
        ("whisper-tiny", "model.safetensors", None, "has no model.safetensors"),
        ("whisper-tiny", "model.safetensors", b"version https://git-lfs", "model.safetensors is damaged"),
        ("whisper-tiny", "tokenizer.json", b"{", "tokenizer.json is damaged"),
        ("whisper-base", "other", None, "another size"),
    ],
)
def test_a_wrong_source_is_named(folder, tiny_checkpoint, tmp_path, name, file, content, message):
    for kept in set(conversion.SOURCE_FILES) - {file}:
        (tmp_path / kept).symlink_to(tiny_checkpoint / kept)
    if content:
        (tmp_path / file).write_bytes(content)
    assert message in run("fetch", name, "--from", tmp_path).stderr
    assert contents(folder) == []


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [
        ("decoder.data", "cut", "decoder.data has the wrong size"),
        ("model.json", "[", "damaged"),
        ("model.json", '{"format": 99}', "upgrade Spellneme"),
    ],
)
def test_an_unusable_model_is_refused_by_name_and_passed_over_by_auto(fetched, caplog, file, content, message):
    (fetched / file).write_text(content)
    with pytest.raises(IncompatibleFormatError, match=message):
        open_rescorer("whisper-tiny")
    assert open_rescorer("auto") is None
    assert message in caplog.text
    assert states() == {"whisper-tiny": ("unusable", False)}


def test_choosing(folder, fetched, monkeypatch):
    shutil.copytree(fetched, folder / "whisper-base")
    assert [choose_rescorer(c) for c in (None, "none", "Whisper-Tiny")] == ["whisper-base", None, "whisper-tiny"]
    monkeypatch.setenv("SPELLNEME_RESCORER", "none")
    assert (choose_rescorer(), choose_rescorer("auto")) == (None, "whisper-base")
    with pytest.raises(UnavailableError, match="spellneme models fetch whisper-small"):
        choose_rescorer("whisper-small")
    with pytest.raises(InvalidInputError, match="choose from auto, none"):
        choose_rescorer("whisper-large")


def test_neither_converting_nor_running_needs_pytorch(with_tiny):
    program = (
        "import sys, numpy, dialogue.second_pass.conversion, dialogue.second_pass.catalogue as c;"
        "c.open_rescorer('whisper-tiny').listen(numpy.zeros(16000, 'f')).score_words(['a']); print(*sys.modules)"
    )
    assert not {"torch", "transformers"} & set(
        subprocess.check_output([sys.executable, "-c", program], text=True).split()
    )
