"""Adds models to the models folder, and removes them.

All work is done in a scratch folder beside the models, and a model appears or vanishes by a rename. A lock keeps to
one writer, who can therefore clear away whatever a killed process left.
"""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock
from tqdm import tqdm

from dialogue.errors import NotFoundError, UnavailableError
from dialogue.second_pass.catalogue import FORMAT, MANIFEST, Size, is_fetched, models_folder, size_named

_SCRATCH, _LOCK = ".unfinished", ".lock"


def fetch_model(name: str, source: Path | None = None) -> Path:
    """Download and convert a model, or convert the checkpoint in `source`. One already there is replaced at the end."""
    from dialogue.second_pass.conversion import STEPS, convert

    size, target = size_named(name), models_folder() / name
    with _scratch_folder() as scratch:
        source = source or _download(size, scratch / "download")
        converted = scratch / name
        converted.mkdir()
        with tqdm(desc=f"Converting {name}", total=STEPS, unit="step", disable=None) as progress:
            convert(source, converted, size, progress.update)
        _seal(converted)
        if target.exists():
            target.rename(scratch / "replaced")
        converted.rename(target)
    return target


def remove_model(name: str) -> None:
    if not is_fetched(size_named(name).name):
        raise NotFoundError(f"{name} is not in {models_folder()}")
    with _scratch_folder() as scratch:
        (models_folder() / name).rename(scratch / name)


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    models_folder().mkdir(parents=True, exist_ok=True)
    scratch = models_folder() / _SCRATCH
    with FileLock(models_folder() / _LOCK):
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir()
        try:
            yield scratch
        except OSError as error:
            raise UnavailableError(f"could not write to {models_folder()}: {error}", reason="NO_RESCORER") from error
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def _download(size: Size, folder: Path) -> Path:
    """Not into Hugging Face's cache, where the full weights would stay; but a copy that is already there is used."""
    import huggingface_hub

    from dialogue.second_pass.conversion import SOURCE_FILES

    cached = [huggingface_hub.try_to_load_from_cache(size.repository, file) for file in SOURCE_FILES]
    if all(isinstance(path, str) for path in cached):
        return Path(str(cached[0])).parent
    try:
        for file in SOURCE_FILES:
            huggingface_hub.hf_hub_download(size.repository, file, local_dir=folder)
    except Exception as error:  # the hub raises its HTTP library's errors, which differ by release
        raise UnavailableError(
            f"could not download {size.name} from huggingface.co/{size.repository} ({_cause(error)}); "
            f"try again when online, or give a folder with its {' and '.join(SOURCE_FILES)} to --from",
            reason="NO_RESCORER",
        ) from error
    return folder


def _cause(error: Exception) -> str:
    """In a few words; the hub's own messages run to paragraphs."""
    for link in (error, error.__cause__):
        if status := getattr(getattr(link, "response", None), "status_code", None):
            return f"HTTP status {status}"
    return error.strerror if isinstance(error, OSError) and error.strerror else "it could not be reached"


def _seal(folder: Path) -> None:
    """Write the manifest, and have everything on disk before the rename, in case the power fails."""
    sizes = {file.name: file.stat().st_size for file in sorted(folder.iterdir())}
    (folder / MANIFEST).write_text(json.dumps({"format": FORMAT, "bytes": sizes}, indent=2), encoding="utf-8")
    for path in folder.iterdir():
        with path.open("rb+") as file:
            os.fsync(file.fileno())
