"""Whole dialogues with a simulated caller, each about a word that the lexicon is made to forget."""

import argparse
import random
import tempfile
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import mean
from uuid import uuid4

from benchmarks.simulated_caller import Caller, Channel, Recordings, Word
from dialogue.conversation import Conversation, Options, Question, Strategy
from dialogue.engine import Engine
from dialogue.lexicon.entry import LexiconId
from dialogue.session.saving import state_from_bytes
from recipes.data import test_words

_HEADER = (
    "channel",
    "strategy",
    "words",
    "n",
    "exact, no keypad",
    "exact",
    "turns",
    "had to spell",
    "seconds spoken",
    "stored unconfirmed",
)
_SPELLING = {Question.WORD_AND_LETTERS, Question.LETTERS, Question.CODE_WORDS}


@dataclass(frozen=True)
class Dialogue:
    caller: Caller
    questions: tuple[Question, ...]
    stored: tuple[str, ...]
    transcript: str

    @property
    def exact(self) -> bool:
        return [spelling.lower() for spelling in self.stored] == [self.caller.word.text]


def hold(engine: Engine, caller: Caller, strategy: Strategy, *, known: bool) -> Dialogue:
    lexicon = LexiconId(uuid4().hex)  # so that no dialogue profits from another
    scope = replace(engine.words.scope(lexicon), forgotten=frozenset([] if known else [caller.word.text]))
    conversation = Conversation(engine, scope, Options(strategy=strategy))
    questions, steps = [], []
    while not (state := state_from_bytes(conversation.to_bytes())).outcome:
        questions.append(state.question)
        best = "".join(f" {c.spelling} {c.probability:.2f}" for c in state.candidates[:1])
        steps.append(f"{state.question.value}{best}")
        conversation.handle(caller.answer(state))
    stored = tuple(entry.spelling for entry in engine.words.store.entries(lexicon))
    return Dialogue(caller, tuple(questions), stored, " > ".join([*steps, state.outcome.value]))


def figures(dialogues: Sequence[Dialogue]) -> list[str]:
    return [
        str(len(dialogues)),
        f"{mean(each.exact and not each.caller.used_keypad for each in dialogues):.1%}",
        f"{mean(each.exact for each in dialogues):.1%}",
        f"{mean(len(each.questions) for each in dialogues):.2f}",
        f"{mean(bool(_SPELLING & set(each.questions)) for each in dialogues):.0%}",
        f"{mean(each.caller.seconds_spoken for each in dialogues):.1f}",
        str(sum(word != each.caller.said_yes_to for each in dialogues for word in each.stored)),
    ]


def run(
    engine: Engine, data: Path, limit: int | None, strategies: Sequence[Strategy], *, known: bool, transcripts: bool
) -> None:
    recordings = Recordings(data)
    words: list[Word] = random.Random(0).sample(recordings.words, len(recordings.words))[:limit]
    print("Spliced speech. Words by voice:", dict(Counter(word.speaker for word in words)))
    print("|", " | ".join(_HEADER), "|\n" + "|---" * len(_HEADER) + "|")
    for name, telephone in (("16 kHz", False), ("8 kHz mu-law", True)):
        channel = Channel(engine, telephone=telephone)
        for strategy in strategies:
            dialogues = [hold(engine, Caller(word, recordings, channel), strategy, known=known) for word in words]
            untrained = [each for each in dialogues if each.caller.word.text in test_words(data)]
            for group, members in (("all", dialogues), ("never trained on", untrained)):
                if members:
                    print("|", " | ".join([name, strategy.value, group, *figures(members)]), "|", flush=True)
            for each in dialogues if transcripts else ():
                print(f"    {each.caller.word.clip.stem}: {each.transcript}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=int, help="a seeded sample of this many words")
    parser.add_argument(
        "--strategy", type=Strategy, action="append", help="as_needed, always or with_word; default all"
    )
    parser.add_argument("--known", action="store_true", help="leave the words in the lexicon")
    parser.add_argument("--transcripts", action="store_true", help="list the questions of each dialogue")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, closing(Engine(db=Path(folder) / "learned.db")) as engine:
        run(
            engine,
            given.data,
            given.limit,
            given.strategy or list(Strategy),
            known=given.known,
            transcripts=given.transcripts,
        )


if __name__ == "__main__":
    main()
