"""Build lm/accents: the recognizer's errors on native speech, and the Mandarin profile.

Both come from train clips that the acoustic model was not trained on, as it makes too few errors on the others.
"""

import argparse
import random
from collections.abc import Iterable
from pathlib import Path

from dialogue.correction.accent_learning import NATIVE_PATH, count_confusions, learn_accent, save_confusions
from dialogue.correction.recordings import Recording, TranscribedUtterance, sentence_recognizer, split_words, transcribe
from dialogue.errors import NoSpeechError
from dialogue.spellnemes.model import SpellnemeModel
from recipes.acoustic.corpus import is_kept_for_tuning
from recipes.data import read_records, test_words


def unseen_clips(data: Path, name: str, minutes: float) -> list[Recording]:
    folder, kept_out = data / "speech" / name, test_words(data)
    rows = [
        row
        for row in read_records(folder / "train.tsv")
        if (is_kept_for_tuning(row) or float(row.get("accuracy") or 10) < 8)
        and kept_out.isdisjoint(split_words(row["text"]))
    ]
    random.Random(0).shuffle(rows)
    clips, seconds = [], 0.0
    while rows and seconds < 60 * minutes:
        row = rows.pop()
        clips.append(Recording(folder / row["path"], row["text"], row["speaker"]))
        seconds += float(row["seconds"])
    print(f"{name}: {len(clips)} clips, {seconds / 60:.1f} minutes, {len({clip.speaker for clip in clips})} speakers")
    return clips


def transcribe_all(recordings: Iterable[Recording]) -> list[TranscribedUtterance]:
    utterances, recognizer, model = [], sentence_recognizer(), SpellnemeModel.load()
    for recording in recordings:
        try:
            utterances.append(transcribe(recording, recognizer, model))
        except NoSpeechError:
            print(f"no speech in {recording.audio}")
    return utterances


def build(data: Path, minutes: float, native_minutes: float) -> None:
    native, _ = count_confusions(transcribe_all(unseen_clips(data, "librispeech", native_minutes)))
    accented = transcribe_all(unseen_clips(data, "speechocean762", minutes))
    NATIVE_PATH.parent.mkdir(exist_ok=True)
    save_confusions(native)
    profile = learn_accent(accented, native, "Mandarin speakers, adults and children (speechocean762)")
    profile.save(NATIVE_PATH.with_name("mandarin.json"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--minutes", type=float, default=20)
    parser.add_argument("--native-minutes", type=float, default=10)
    arguments = parser.parse_args()
    build(arguments.data, arguments.minutes, arguments.native_minutes)
