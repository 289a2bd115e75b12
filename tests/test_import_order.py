"""Imports point one way. To add a room, add a row to ROOMS."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parent.parent / "dialogue"

# A room may import the rooms in its row, and whatever they may import. A row names only rooms above it.
ROOMS = {
    "errors": "",
    "logmath": "",
    "proto": "",
    "limits": "errors",
    "resources": "errors",
    "phonology": "limits logmath resources",
    "results": "phonology",
    "audio": "limits logmath resources",
    "text": "phonology",
    "lexicon": "text",
    "tts": "audio text",
    "second_pass": "audio text",
    "speech": "audio lexicon",
    "spellnemes": "lexicon",
    "respelling": "spellnemes results",
    "transliteration": "spellnemes",
    "names": "spellnemes transliteration",
    "correction": "spellnemes speech",
    "acquisition": "names second_pass speech transliteration",
    "session": "acquisition results",
    "wire": "proto session",
    "interface": "session",
    "client": "interface wire",
    "engine": "acquisition correction respelling tts",
    "conversation": "engine session",
    "api": "conversation interface wire",
    "bootstrap": "engine",
    "evaluation": "engine",
    "service": "bootstrap conversation wire",
    "__init__": "api client",
    "adapters": "__init__",
    "cli": "adapters evaluation service",
    "__main__": "cli",
}
MOST_LOOSE_MODULES = 6


def allowed(room):
    return {room}.union(*map(allowed, ROOMS[room].split()))


def imported_rooms(path):
    """Late imports and those for type checking count too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path}:{node.lineno} has a relative import"
            modules = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            modules = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for package, room, *_ in (f"{module}.".split(".") for module in modules):
            if package == "dialogue":
                yield node.lineno, room if room in ROOMS else "__init__"


def test_the_table_has_no_cycle():
    above = set()
    for room, row in ROOMS.items():
        assert set(row.split()) <= above, room
        above.add(room)


def test_each_room_imports_only_what_it_may():
    wrong = []
    for path in sorted(PACKAGE.rglob("*.py")):
        name = path.relative_to(PACKAGE)
        room = name.parts[0].removesuffix(".py")
        assert room in ROOMS, f"{room} needs a row in ROOMS"
        may = allowed(room)
        wrong += [f"{name}:{line} imports {other}" for line, other in imported_rooms(path) if other not in may]
    assert wrong == []


def test_few_modules_are_loose():
    assert len(list(PACKAGE.glob("[!_]*.py"))) <= MOST_LOOSE_MODULES


@pytest.mark.parametrize(
    ("name", "barred"),
    [
        ("Client", "dialogue.service dialogue.engine dialogue.spellnemes aiohttp kenlm onnxruntime vosk"),
        ("Spellneme", "dialogue.service dialogue.client aiohttp grpc"),
    ],
)
def test_an_export_loads_only_its_own_side(name, barred):
    program = f"import sys; from dialogue import {name}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=PACKAGE.parent, text=True).split()
    assert set(loaded) & set(barred.split()) == set()
