"""E-mail addresses and codes: strings of characters that no lexicon or spelling model has a say in."""

import heapq
import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product

from dialogue.acquisition.edits import alike
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.limits import DEFAULT_CANDIDATES, MAX_WORD_CHARACTERS
from dialogue.results import Candidate
from dialogue.session.patterns import read_pattern
from dialogue.session.state import Kind, Options
from dialogue.speech.hypotheses import SAID_PART, Hypothesis, NBest
from dialogue.speech.phrases import UNSURE_ZERO

_ADDRESS = re.compile(r"[\w%+'-]+(\.[\w%+'-]+)*@(\w([\w-]*\w)?\.)+[^\W\d_]{2,}")
_CODE = re.compile(r"[A-Z0-9]+([ ./-][A-Z0-9]+)*")
_HYPOTHESES_READ = 20
_SPELLINGS_OF_A_PART = 3
_MOST_SAID_PARTS = 4
_LOOK_ALIKES = str.maketrans("O0I1", "0O1I")
_MOST_REPAIRED = 12
"""Characters; a longer code that misses its pattern is asked for again."""

# Assumed, not fitted.
LOOK_ALIKE = 0.1
MISHEARD = 0.001
LETTER_SURPRISE = 2.7  # nats
MOST_WORDINESS = 50


def written_out(text: str, options: Options) -> str:
    if options.kind is Kind.EMAIL:
        return "".join(text.lower().split())
    # "Oh" is the digit beside a digit, as in "nine oh two", and otherwise the letter.
    text = re.sub(rf"(?<=\d){UNSURE_ZERO}+|{UNSURE_ZERO}+(?=\d)", lambda ohs: "0" * len(ohs[0]), text)
    return "".join(text.replace(UNSURE_ZERO, "O").upper().split())


def completed(text: str, options: Options) -> str | None:
    """As it will be returned, or None if it is not a whole address, or not a code that fits the pattern."""
    text = written_out(text, options)
    if len(text) > MAX_WORD_CHARACTERS:
        return None
    if options.kind is Kind.EMAIL:
        return text if _ADDRESS.fullmatch(text) else None
    if options.pattern:
        return read_pattern(options.pattern).fit(text)
    return text if _CODE.fullmatch(text) else None


def candidates_of(letters: NBest, options: Options, *, is_exact: bool) -> tuple[Candidate, ...]:
    """Best first. Only if none of the hypotheses fits the pattern are likely slips undone."""
    odds: dict[str, float] = {}
    heard = [(written_out(text, options), probability) for text, probability in letters[:_HYPOTHESES_READ]]
    for attempt in (heard, _repairs(*heard[0], is_exact) if heard and options.pattern else ()):
        for text, probability in attempt:
            if whole := completed(text, options):
                weight = _wordiness(whole) if options.kind is Kind.EMAIL and not is_exact else 1
                odds[whole] = odds.get(whole, 0) + probability * weight
        if odds:
            break
    best = heapq.nlargest(DEFAULT_CANDIDATES, odds, key=odds.__getitem__)
    total = sum(odds.values())
    return tuple(Candidate(spelling=text, phones="", probability=odds[text] / total, known=False) for text in best)


def with_said_parts(letters: NBest, parts: Sequence[NBest], spell: Callable[[NBest], Sequence[Candidate]]) -> NBest:
    """Puts the likely spellings of each word that was said into its place among the letters."""
    if not parts:
        return letters
    spellings = [spell(part)[:_SPELLINGS_OF_A_PART] for part in parts] if len(parts) <= _MOST_SAID_PARTS else [[]]
    found = []
    for (text, probability), words in product(letters[:_SPELLINGS_OF_A_PART], product(*spellings)):
        for word in words if SAID_PART in text else ():
            text = text.replace(SAID_PART, re.sub(r"\W", "", word.spelling), 1)
        found.append(Hypothesis(text, probability * math.prod(word.probability for word in words)))
    found += [hypothesis for hypothesis in letters if SAID_PART not in hypothesis.text]
    return tuple(sorted(found, key=lambda hypothesis: -hypothesis.probability))


def _wordiness(address: str) -> float:
    """How much likelier its runs of letters are as names than as letters at random: "john", and not "gohn"."""
    names = shipped_lexicon("name")
    runs = re.findall("[a-z]{3,}", address.partition("@")[0])
    return math.prod(
        1 + min(math.exp(names.log_frequency(run) + LETTER_SURPRISE * len(run)), MOST_WORDINESS) for run in runs
    )


def _repairs(text: str, probability: float, is_exact: bool) -> Iterator[tuple[str, float]]:
    if len(text) > _MOST_REPAIRED:
        return
    places = [at for at, character in enumerate(text) if ord(character) in _LOOK_ALIKES]
    for count in (1, 2, 3):
        for chosen in combinations(places[:6], count):
            swapped = (c.translate(_LOOK_ALIKES) if at in chosen else c for at, c in enumerate(text))
            yield "".join(swapped), probability * LOOK_ALIKE**count
    for at, character in enumerate("" if is_exact else text.lower()):
        for other in sorted(alike(character)):
            if len(other) == 1 and other.isdigit() != character.isdigit():
                yield text[:at] + other.upper() + text[at + 1 :], probability * MISHEARD
