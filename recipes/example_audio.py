"""Make the recordings of examples/audio with a Piper voice. Each run is a new take; those committed are clear ones."""

import random
from pathlib import Path

from dialogue.audio.io import read_audio, to_wav
from recipes.acoustic.synthesize import speak_piper

FOLDER = Path(__file__).resolve().parent.parent / "examples" / "audio"
VOICE = "ljspeech"
TEXTS = {
    "camille": "Camille,",
    "camille-spelled": "C, eigh, M, I, L, L, E.",
    "camille-both": "Camille. C, eigh, M, I, L, L, E.",
    "code-words": "B as in boy, oscar, double T.",
    "yes": "Yes.",
    "no": "No.",
    "no-with-a-k": "No, with a K.",
}

if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    for name, text in TEXTS.items():
        path = FOLDER / f"{name}.wav"
        speak_piper(text, VOICE, path, random.Random(name))
        path.write_bytes(to_wav(read_audio(path)))
