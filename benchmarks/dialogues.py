"""Whole dialogues with a simulated caller, streamed, each about a word that the lexicon is made to forget."""

import argparse
import math
import random
import shelve
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import pairwise, product
from pathlib import Path
from statistics import mean
from uuid import uuid4

import numpy as np
from rapidfuzz.distance import Levenshtein

from benchmarks.remembering import remember_recognitions
from benchmarks.simulated_caller import Caller, Recordings, Speech, Word, splice
from benchmarks.tables import print_header, print_row
from dialogue.audio.io import RATE, Samples
from dialogue.conversation import Audio, Conversation, Keys, Kind, Options, Question, Reply, Strategy
from dialogue.engine import Engine
from dialogue.lexicon.entry import Entry, LexiconId
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.phonology.phones import strip_stress
from dialogue.session.policy import SPELLING_QUESTIONS
from dialogue.session.saving import state_from_bytes
from recipes.conditions import CONDITIONS, Conditions
from recipes.data import test_words
from recipes.hearing.held_out import tuning_conditions

_HEADER = (
    "second pass",
    "condition",
    "strategy",
    "words",
    "n",
    "exact, no keypad",
    "exact",
    "turns",
    "pronunciation within one phone",
    "asked to spell",
    "seconds spoken",
    "stored unconfirmed",
)
_STEP = RATE // 10
_QUIET_BEFORE = np.zeros(3 * _STEP, np.float32)


@dataclass(frozen=True)
class Dialogue:
    caller: Caller
    questions: tuple[tuple[Question, bool], ...]
    """Each with whether the best candidate was then right."""
    stored: tuple[Entry, ...]
    seconds_spoken: float
    transcript: str

    @property
    def exact(self) -> bool:
        return [entry.spelling.lower() for entry in self.stored] == [self.caller.word.text]

    @property
    def phones_wrong(self) -> int | None:
        """Against the nearest of the dictionary's pronunciations, if it has any and the word was learned."""
        references = shipped_lexicon().attested(self.caller.word.text) if self.exact else ()
        distances = (Levenshtein.distance(*map(strip_stress, (e.phones, self.stored[0].phones))) for e in references)
        return min(distances, default=None)


@dataclass(frozen=True)
class Line:
    conditions: Conditions
    condition: str

    def carry(self, speech: Speech, name: str) -> Samples:
        return np.concatenate([_QUIET_BEFORE, self.conditions.apply(self.condition, splice(speech), name)])


def hold(engine: Engine, caller: Caller, line: Line, options: Options, *, known: bool) -> Dialogue:
    lexicon, word = LexiconId(uuid4().hex), caller.word  # so that no dialogue profits from another
    scope = replace(engine.words.scope(lexicon), forgotten=frozenset([] if known else [word.text]))
    conversation = Conversation(engine, scope, options, grace=math.inf)
    questions, steps, seconds = [], [], 0.0
    while not (state := state_from_bytes(conversation.to_bytes())).outcome:
        asking, answer = conversation.reply, caller.answer(state)
        if isinstance(answer, Keys):
            replies = [conversation.handle(answer)]
        else:
            seconds += len(splice(answer)) / RATE
            replies = list(_streamed(conversation, line.carry(answer, f"{word.clip.name} {state.question.value}")))
        for before, after in pairwise([asking, *replies]):
            best = [(each.spelling.lower(), round(each.probability, 2)) for each in before.candidates[:1]]
            question = before.question or state.question
            questions.append((question, bool(best) and best[0][0] == word.text))
            said = [each for each in answer if not isinstance(each, Path)] if isinstance(answer, tuple) else []
            steps.append(f"{question.value}{best or ''} {said or ''}<{after.heard}>")
    stored = tuple(engine.words.store.entries(lexicon))
    ending = " ".join([state.outcome.value, *(" ".join(entry.phones) for entry in stored)])
    return Dialogue(caller, tuple(questions), stored, seconds, " > ".join([*steps, ending]))


def _streamed(conversation: Conversation, samples: Samples) -> Iterator[Reply]:
    """A caller who is cut off goes on to the end, so one answer may get several replies."""
    at, answered = 0, False
    while at < len(samples) or conversation.caller_is_answering or not answered:
        piece = samples[at : at + _STEP] if at < len(samples) else np.zeros(_STEP, np.float32)
        at += _STEP
        if reply := conversation.handle(Audio(piece, over_prompt=False)):
            answered = True
            yield reply
            if reply.outcome:
                return


def figures(dialogues: Sequence[Dialogue]) -> list[str]:
    wrong = [phones for each in dialogues if (phones := each.phones_wrong) is not None]
    asked = {Question.WORD_AND_LETTERS, *SPELLING_QUESTIONS}
    return [
        str(len(dialogues)),
        f"{mean(each.exact and not each.caller.used_keypad for each in dialogues):.1%}",
        f"{mean(each.exact for each in dialogues):.1%}",
        f"{mean(len(each.questions) for each in dialogues):.2f}",
        f"{mean(phones <= 1 for phones in wrong):.1%}" if wrong else "",
        f"{mean(any(question in asked for question, _ in each.questions) for each in dialogues):.0%}",
        f"{mean(each.seconds_spoken for each in dialogues):.1f}",
        str(sum(entry.spelling != each.caller.said_yes_to for each in dialogues for entry in each.stored)),
    ]


def question_costs(dialogues: Sequence[Dialogue]) -> Iterator[tuple[str, int, float]]:
    """The figures of session/policy.py: after each kind of question, the turns to the end, that one among them."""
    turns: dict[str, list[int]] = {}
    for each in dialogues:
        for at, (question, is_right) in enumerate(each.questions):
            name = f"{'right' if is_right else 'wrong'} offer" if question is Question.CONFIRM else question.value
            turns.setdefault(name, []).append(len(each.questions) - at)
    return ((name, len(counts), mean(counts)) for name, counts in sorted(turns.items()))


def chosen_words(recordings: Recordings, data: Path, size: int) -> list[Word]:
    """Words that no model was trained on come first; the rest of the sample is only forgotten."""
    words = random.Random(0).sample(recordings.words, len(recordings.words))
    return sorted(words, key=lambda word: word.text not in test_words(data))[:size]


def run(given: argparse.Namespace, folder: Path) -> None:
    tuning = given.split == "tuning"
    recordings = Recordings(given.data, tuning=tuning)
    conditions = tuning_conditions(given.data) if tuning else Conditions.for_measuring(given.data)
    words = chosen_words(recordings, given.data, given.size)
    print("Spliced and synthetic speech. Words by voice:", dict(Counter(word.speaker for word in words)))
    print_header(*_HEADER)
    everything: list[Dialogue] = []
    with shelve.open(str(given.cache or folder / "recognitions")) as recognitions:
        for rescorer in given.rescorer or ["none"]:
            with closing(Engine(db=folder / "learned.db", rescorer=rescorer)) as engine:
                remember_recognitions(engine.models.recognizer, recognitions)
                strategies = given.strategy or [Strategy.AS_NEEDED, Strategy.ALWAYS]
                for condition, strategy in product(given.condition or ["clean", "both"], strategies):
                    line, options = Line(conditions, condition), Options(strategy=strategy, kind=given.kind)
                    held = [hold(engine, Caller(word, recordings), line, options, known=given.known) for word in words]
                    new = [each for each in held if each.caller.word.text in test_words(given.data)]
                    for group, members in (("all", held), ("never trained on", new)):
                        if members:
                            print_row(rescorer, condition, strategy.value, group, *figures(members))
                    for each in held if given.transcripts else ():
                        print(f"    {each.caller.word.text} ({each.phones_wrong}): {each.transcript}")
                    everything += held
    print_header("question", "times asked", "turns from it to the end")
    for name, count, turns in question_costs(everything):
        print_row(name, count, f"{turns:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--size", "--limit", type=int, default=200, help="dialogues a row")
    parser.add_argument("--split", choices=["dev", "tuning"], default="dev")
    parser.add_argument("--condition", choices=CONDITIONS, action="append", help="default: clean and both")
    parser.add_argument("--rescorer", action="append", help="default: none")
    parser.add_argument("--strategy", type=Strategy, action="append", help="default: as_needed and always")
    parser.add_argument("--kind", type=Kind, default=Kind.WORD, help="default: word, since few of the words are names")
    parser.add_argument("--known", action="store_true", help="leave the words in the lexicon")
    parser.add_argument("--cache", type=Path, help="a file that keeps the recognitions from run to run")
    parser.add_argument("--transcripts", action="store_true", help="list the turns of each dialogue")
    with tempfile.TemporaryDirectory() as folder:
        run(parser.parse_args(), Path(folder))


if __name__ == "__main__":
    main()
