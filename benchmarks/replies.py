"""Strangers' yes and no, and other short words, as answers to "Is that right?"."""

import argparse
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path

from benchmarks.simulated_caller import short_words
from benchmarks.tables import print_header, print_row
from dialogue.audio.io import Samples, read_audio
from dialogue.conversation import Conversation, Outcome, TypedSpelling, Utterance
from dialogue.engine import Engine
from dialogue.lexicon.entry import LexiconId
from dialogue.session.saving import state_from_bytes
from recipes.conditions import CONDITIONS, Conditions
from recipes.hearing.held_out import tuning_conditions


def taken_for(engine: Engine, asking: bytes, samples: Samples) -> str:
    """By what the dialogue then does: a yes must learn the word, and a no refuse it."""
    conversation = Conversation(engine, engine.words.scope(LexiconId()), state=asking)
    if conversation.handle(Utterance(samples)).outcome is Outcome.LEARNED:
        return "yes"
    return "no" if state_from_bytes(conversation.to_bytes()).evidence.refused else "neither"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=["dev", "tuning"], default="dev")
    parser.add_argument("--condition", choices=CONDITIONS, action="append", help="default: clean and both")
    parser.add_argument("--rescorer", default="none")
    given = parser.parse_args()
    tuning = given.split == "tuning"
    conditions = tuning_conditions(given.data) if tuning else Conditions.for_measuring(given.data)
    words = [word for word in short_words(given.data, tuning=tuning) if word.text != "right"]
    print_header("condition", "yes", "no", "both understood", "no taken for yes", "other words taken for yes")
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Engine(db=Path(folder, "db"), rescorer=given.rescorer)) as engine,
    ):
        asking = Conversation(engine, engine.words.scope(LexiconId()))
        asking.handle(TypedSpelling("Jensen"))
        for condition in given.condition or ["clean", "both"]:
            said, taken = Counter[str](), Counter[tuple[str, str]]()
            for word in words:
                kind = word.text if word.text in ("yes", "no") else "other"
                samples = conditions.apply(condition, read_audio(word.clip), word.clip.name)
                said[kind] += 1
                taken[kind, taken_for(engine, asking.to_bytes(), samples)] += 1
            understood = (taken["yes", "yes"] + taken["no", "no"]) / (said["yes"] + said["no"])
            yes, no, *false = (
                f"{taken[pair]} of {said[pair[0]]}"
                for pair in (("yes", "yes"), ("no", "no"), ("no", "yes"), ("other", "yes"))
            )
            print_row(condition, yes, no, f"{understood:.1%}", *false)


if __name__ == "__main__":
    main()
