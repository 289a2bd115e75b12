"""Generates a client's stubs with protoc, from the API's .proto files and the one of Google's that they import."""

import importlib.util
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from dialogue.errors import SpellnemeError, UnavailableError

_PACKAGE = Path(__file__).resolve().parents[1]
_STATUS = "google/rpc/status.proto"
_GRPC_PLUGINS = "on Debian, `apt install protobuf-compiler-grpc`"


class Plugin(NamedTuple):
    name: str
    """As in --NAME_out."""
    program: str
    source: str
    """How to get it."""
    options: str = ""


class Language(NamedTuple):
    built_in: tuple[str, ...]
    """The generators that are part of protoc."""
    plugins: tuple[Plugin, ...]
    libraries: str
    """What the stubs need at run time."""


def _grpc_plugin(language: str) -> tuple[Plugin]:
    return (Plugin("grpc", f"grpc_{language}_plugin", _GRPC_PLUGINS),)


LANGUAGES = {
    "cpp": Language(("cpp",), _grpc_plugin("cpp"), "gRPC++, Protobuf, and google/rpc/status.proto compiled"),
    "go": Language(
        (),
        (
            Plugin("go", "protoc-gen-go", "`go install google.golang.org/protobuf/cmd/protoc-gen-go@latest`"),
            Plugin(
                "go-grpc", "protoc-gen-go-grpc", "`go install google.golang.org/grpc/cmd/protoc-gen-go-grpc@latest`"
            ),
        ),
        "google.golang.org/grpc, which `go mod tidy` adds",
    ),
    "java": Language(
        ("java",),
        (Plugin("grpc", "grpc_java_plugin", "on Debian, `apt install protobuf-compiler-grpc-java-plugin`"),),
        "io.grpc:grpc-protobuf and io.grpc:grpc-stub",
    ),
    "ruby": Language(("ruby",), _grpc_plugin("ruby"), "the gem grpc"),
    "typescript": Language(
        (),
        (
            Plugin(
                "ts_proto",
                "protoc-gen-ts_proto",
                "`npm install ts-proto`",
                "outputServices=grpc-js,esModuleInterop=true",
            ),
        ),
        "@grpc/grpc-js and @bufbuild/protobuf",
    ),
}


def copy_protos(folder: Path) -> list[str]:
    """Returns the names of the API's own files."""
    from google.rpc import status_pb2

    installed = _PACKAGE / "proto" / "sources"
    ours = installed if installed.is_dir() else _PACKAGE.parent / "proto"
    sources = {path.relative_to(ours).as_posix(): path for path in sorted(ours.rglob("*.proto"))}
    for name, path in (*sources.items(), (_STATUS, Path(status_pb2.__file__).with_name("status.proto"))):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(path.read_bytes())
    return list(sources)


def generate(name: str, protos: Path, out: Path) -> None:
    """`protos` is an empty folder to work in."""
    language = LANGUAGES[name]
    command = _protoc(language)
    sources = copy_protos(protos)
    command += [f"--{generator}_out={out.absolute()}" for generator in language.built_in]
    for plugin in language.plugins:
        options = _go_options(sources) if name == "go" else plugin.options
        command += [f"--plugin=protoc-gen-{plugin.name}={_find(plugin)}", f"--{plugin.name}_out={out.absolute()}"]
        command += [f"--{plugin.name}_opt={options}"] if options else []
    out.mkdir(parents=True, exist_ok=True)
    done = subprocess.run([*command, "-I.", *sources], cwd=protos, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SpellnemeError(f"protoc failed: {done.stderr.strip()}")


def _protoc(language: Language) -> list[str]:
    """The one in grpcio-tools runs any plugin, but has only Python's generator built in."""
    if not language.built_in and importlib.util.find_spec("grpc_tools"):
        return [sys.executable, "-m", "grpc_tools.protoc"]
    if program := shutil.which("protoc"):
        return [program]
    other_way = "" if language.built_in else ", or `pip install grpcio-tools`"
    raise UnavailableError(f"protoc is missing: on Debian, `apt install protobuf-compiler libprotobuf-dev`{other_way}")


def _find(plugin: Plugin) -> Path:
    for folder in (Path("node_modules/.bin"), None, Path.home() / "go" / "bin"):
        if program := shutil.which(plugin.program, path=folder):
            return Path(program).absolute()
    raise UnavailableError(f"{plugin.program} is missing: {plugin.source}")


def _go_options(sources: list[str]) -> str:
    """The files make one package, which imports itself nowhere, so it can be put in any module."""
    return ",".join(["paths=source_relative", *(f"M{source}=spellneme/v1;spellnemev1" for source in sources)])
