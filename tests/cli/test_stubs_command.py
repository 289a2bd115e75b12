"""spellneme stubs"""

import shutil
import subprocess
import sys

import pytest
from click.testing import CliRunner

from dialogue.cli.main import main
from tests.fixtures.shared import skip_or_fail


def stubs(language, out):
    return CliRunner().invoke(main, ["stubs", language, "--out", str(out)])


def test_the_protos_need_no_other_import(tmp_path):
    pytest.importorskip("grpc_tools", reason="protoc is not installed")
    assert stubs("proto", tmp_path).exit_code == 0
    protoc = [sys.executable, "-m", "grpc_tools.protoc", "-I.", "--python_out=.", "spellneme/v1/words.proto"]
    subprocess.run(protoc, cwd=tmp_path, check=True)


@pytest.mark.parametrize(
    ("language", "plugin", "file", "holds"),
    [
        ("go", "protoc-gen-go-grpc", "dialogues_grpc.pb.go", "func NewDialoguesClient("),
        ("ruby", "grpc_ruby_plugin", "dialogues_services_pb.rb", "rpc :TakeTurn"),
    ],
)
def test_a_client_is_generated(tmp_path, language, plugin, file, holds):
    if not shutil.which(plugin):
        skip_or_fail(f"{plugin} is not installed")
    done = stubs(language, tmp_path / "my stubs")
    assert done.exit_code == 0, done.output
    assert holds in (tmp_path / "my stubs" / "spellneme" / "v1" / file).read_text(encoding="utf-8")


def test_a_missing_program_is_named_and_nothing_is_written(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = stubs("java", tmp_path / "out")
    assert (done.exit_code, "apt install protobuf-compiler" in done.output) == (1, True)
    assert not (tmp_path / "out").exists()
