"""eSpeak NG, run as a program of its own. As a voice it is given phones only, so no text of a user's can steer it."""

import io
import shutil
import subprocess
import wave

import numpy as np

from dialogue.audio.io import Samples
from dialogue.errors import UnavailableError
from dialogue.tts.symbols import Phrase, SymbolSet, transcribe

ESPEAK = "espeak"
_WORDS_A_MINUTE = 145
_TIMEOUT_SECONDS = 60


class EspeakSynthesiser:
    name = ESPEAK

    def __init__(self) -> None:
        _program()

    def speak(self, phrase: Phrase) -> tuple[Samples, int]:
        # The bar keeps neighbours such as t and S from being read as one symbol.
        words = " ".join("|".join(transcribe(word, SymbolSet.ESPEAK)) for word in phrase.words)
        done = run_espeak("en-us", f"[[{words}]]{phrase.ending}\n", "-s", str(_WORDS_A_MINUTE), "--stdin", "--stdout")
        try:
            done.check_returncode()
            with wave.open(io.BytesIO(done.stdout)) as sound:
                pcm, rate = sound.readframes(len(done.stdout)), sound.getframerate()
        except (EOFError, wave.Error, subprocess.CalledProcessError) as error:
            raise UnavailableError(f"espeak-ng gave no sound: {error}", reason="NO_VOICE") from error
        return np.frombuffer(pcm, dtype="<i2").astype(np.float32) / np.float32(32768), rate


def run_espeak(language: str, text: str, *options: str) -> subprocess.CompletedProcess[bytes]:
    """The exit status is left to the caller."""
    command = [_program(), "-v", language, "-b", "1", *options]
    try:
        return subprocess.run(command, input=text.encode(), capture_output=True, timeout=_TIMEOUT_SECONDS, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise UnavailableError(f"espeak-ng gave no answer: {error}", reason="NO_VOICE") from error


def _program() -> str:
    program = shutil.which("espeak-ng")
    if program is None:
        raise UnavailableError("espeak-ng is not installed (Debian: apt install espeak-ng)", reason="NO_VOICE")
    return program
