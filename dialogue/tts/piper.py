"""Piper voices, run from phones by onnxruntime alone."""

import importlib
import json
import logging
import re
from pathlib import Path
from types import ModuleType

import numpy as np

from dialogue.audio.io import Samples
from dialogue.errors import IncompatibleFormatError, NotFoundError, UnavailableError
from dialogue.tts.symbols import Phrase, SymbolSet, transcribe

_REPOSITORY = "rhasspy/piper-voices"
_VOICE_NAME = re.compile(r"(en_[A-Z]{2})-(\w+)-(x_low|low|medium|high)")
_START, _GAP, _END = "^", "_", "$"
# Less noise and a slower pace than Piper's own defaults: being understood matters more here than sounding lively.
_NOISE, _LENGTH, _LENGTH_NOISE = 0.333, 1.15, 0.0

logger = logging.getLogger(__name__)


class PiperSynthesiser:
    def __init__(self, name_or_path: str | Path) -> None:
        onnxruntime = _import("onnxruntime")
        model = _locate(name_or_path)
        self.name = model.stem
        settings = model.with_name(model.name + ".json")
        if not settings.is_file():
            raise NotFoundError(f"the voice {model} needs its settings beside it, in {settings.name}")
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # calls run side by side
        options.enable_mem_pattern = False  # every phrase has its own length, so planned blocks only pile up
        try:
            config = json.loads(settings.read_bytes())
            language = config["espeak"]["voice"]
            self._rate = int(config["audio"]["sample_rate"])
            self._ids: dict[str, list[int]] = config["phoneme_id_map"]
            self._session = onnxruntime.InferenceSession(str(model), options, providers=["CPUExecutionProvider"])
        except Exception as error:  # onnxruntime's errors share no narrower base
            raise IncompatibleFormatError(f"{model} is damaged, or is not a Piper voice: {error}") from error
        if not language.startswith("en"):
            raise IncompatibleFormatError(f"{model} speaks {language!r}; choose an English voice")
        if config.get("phoneme_type", "espeak") != "espeak":
            raise IncompatibleFormatError(f"{model} does not take eSpeak NG's phones; choose a voice that does")
        self._symbols = SymbolSet.PIPER_AMERICAN if language.startswith("en-us") else SymbolSet.PIPER_BRITISH
        speaker = np.array([config.get("default_speaker_id") or 0], np.int64)
        self._speaker = {"sid": speaker} if config.get("num_speakers", 1) > 1 else {}

    def speak(self, phrase: Phrase) -> tuple[Samples, int]:
        text = " ".join("".join(transcribe(word, self._symbols)) for word in phrase.words) + phrase.ending
        known = "".join(symbol for symbol in text if symbol in self._ids)  # as Piper itself passes over the others
        ids = [number for symbol in _GAP.join(_START + known + _END) for number in self._ids[symbol]]
        inputs = {
            "input": np.array([ids], np.int64),
            "input_lengths": np.array([len(ids)], np.int64),
            "scales": np.array([_NOISE, _LENGTH, _LENGTH_NOISE], np.float32),
        }
        return self._session.run(None, inputs | self._speaker)[0].ravel(), self._rate


def _locate(name_or_path: str | Path) -> Path:
    path = Path(name_or_path).expanduser()
    if path.is_file():
        return path
    if path.is_dir():
        models = sorted(path.glob("*.onnx"))
        if len(models) != 1:
            raise NotFoundError(f"{path} holds {len(models)} .onnx files; name one voice's file, or a folder with one")
        return models[0]
    name = _VOICE_NAME.fullmatch(str(name_or_path))
    if name is None:
        raise NotFoundError(
            f"no voice {str(name_or_path)!r}: give a Piper voice's folder or .onnx file, "
            "the name of an English one such as en_US-john-medium, or espeak"
        )
    _fetch(_published_file(name) + ".json", name[0])
    return _fetch(_published_file(name), name[0])


def needs_fetching(name_or_path: str) -> bool:
    """Whether it names a published voice that is not in the cache yet. The network is not asked."""
    name = _VOICE_NAME.fullmatch(name_or_path)
    if name is None or Path(name_or_path).exists():
        return False
    hub, file = _import("huggingface_hub"), _published_file(name)
    return not all(isinstance(hub.try_to_load_from_cache(_REPOSITORY, part), str) for part in (file, file + ".json"))


def _published_file(name: re.Match[str]) -> str:
    return f"en/{'/'.join(name.groups())}/{name[0]}.onnx"


def _fetch(file: str, voice: str) -> Path:
    """The network is asked only for what is not yet in the cache."""
    hub = _import("huggingface_hub")
    cached = hub.try_to_load_from_cache(_REPOSITORY, file)
    if isinstance(cached, str):
        return Path(cached)
    logger.info("fetching %s from huggingface.co/%s", file, _REPOSITORY)
    try:
        return Path(hub.hf_hub_download(_REPOSITORY, file))
    except Exception as error:  # the hub raises its HTTP library's errors, which differ by release
        raise UnavailableError(
            f"could not fetch the voice {voice} from huggingface.co/{_REPOSITORY} ({type(error).__name__})",
            reason="NO_VOICE",
        ) from error


def _import(module: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise UnavailableError(f"Piper voices need {module}; run `pip install {module}`", reason="NO_VOICE") from error
