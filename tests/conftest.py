import os
import tempfile
from pathlib import Path

import pytest

from tests.fixtures.shared import SHARED, skip_or_fail

pytest_plugins = ["tests.fixtures.backends", "tests.fixtures.postgres", "tests.fixtures.whisper"]

# Set on import, so that session fixtures and subprocesses, too, see none of the developer's own fetched models.
_NO_MODELS = tempfile.TemporaryDirectory()
os.environ["SPELLNEME_MODELS"] = _NO_MODELS.name
os.environ.pop("SPELLNEME_RESCORER", None)
# Or gRPC restarts its poller in each child that is forked to run a program, where it can abort the child.
os.environ["GRPC_ENABLE_FORK_SUPPORT"] = "0"

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def data():
    """The folder of real speech and text, which is not part of the project."""
    folder = Path(os.environ.get("SPELLNEME_DATA", SHARED / "data"))
    if not folder.is_dir():
        skip_or_fail(f"no real speech and text at {folder}; set SPELLNEME_DATA")
    return folder


@pytest.fixture(scope="session")
def recordings():
    """The synthetic example recordings."""
    return ROOT / "examples" / "audio"


@pytest.fixture(autouse=True)
def private_store(tmp_path, monkeypatch):
    """No test reads or writes the developer's own learned words."""
    monkeypatch.setenv("SPELLNEME_DB", str(tmp_path / "learned.db"))


@pytest.fixture(scope="session")
def spellneme(tmp_path_factory):
    """One instance for all tests. A test that teaches it words uses a lexicon name of its own."""
    from dialogue import Spellneme

    with Spellneme(db=tmp_path_factory.mktemp("store") / "learned.db") as shared:
        yield shared


@pytest.fixture(scope="session")
def engine(spellneme):
    """The engine behind `spellneme`, for the parts below the public interface."""
    return spellneme._engine
