"""Keeps the compiled decoding graph in the user's cache folder, since compiling it takes most of a second.

Its name is a hash of all that it is made from, so an edited grammar is compiled afresh. The cache is only a saving:
if it cannot be read or written, the graph is compiled as if there were none.
"""

import hashlib
import json
import tempfile
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from dialogue.speech.graph import Pronouncer, write_modes
from dialogue.speech.hypotheses import Mode
from dialogue.speech.jsgf import grammar_text, spoken_grammar

GRAPHS_KEPT = 4
_SELECTORS = "selectors.json"
_COMPILER = ("jsgf.py", "graph.py", "ctc.py", "fst.py", "hypotheses.py")


def write_graph(folder: Path, pronounce: Pronouncer) -> dict[Mode, list[str]]:
    """As `write_modes` does for the shipped grammar."""
    grammars = {mode: spoken_grammar(mode) for mode in Mode}
    words = sorted(set[str]().union(*(grammar.words() for grammar in grammars.values())))
    source = f"{grammar_text()}{[list(pronounce(word)) for word in words]}".encode()
    with suppress(OSError, RuntimeError, KeyError, ValueError, zipfile.BadZipFile, zlib.error):
        with zipfile.ZipFile(_archive(source)) as archive:
            archive.extractall(folder)
        return {Mode(mode): tags for mode, tags in json.loads((folder / _SELECTORS).read_bytes()).items()}

    selectors = write_modes(folder, grammars, pronounce)
    (folder / _SELECTORS).write_text(json.dumps({mode.value: tags for mode, tags in selectors.items()}))
    with suppress(OSError, RuntimeError):
        _keep(folder, _archive(source))
    return selectors


def _archive(source: bytes) -> Path:
    compiler = b"".join(Path(__file__).with_name(name).read_bytes() for name in _COMPILER)
    return user_cache_path("spellneme") / "graphs" / f"{hashlib.sha256(source + compiler).hexdigest()[:32]}.zip"


def _keep(folder: Path, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        with zipfile.ZipFile(Path(scratch, path.name), "w") as archive:
            for file in folder.iterdir():
                archive.write(file, file.name)
        Path(scratch, path.name).replace(path)
    for old in sorted(path.parent.glob("*.zip"), key=lambda each: each.stat().st_mtime)[:-GRAPHS_KEPT]:
        old.unlink()
