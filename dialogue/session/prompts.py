"""Puts a state of the dialogue into words, from the text file of prompts."""

import re
from collections.abc import Iterable, Mapping
from html import escape

from dialogue.errors import InvalidInputError
from dialogue.phonology.phones import Phones
from dialogue.results import Candidate
from dialogue.session.choice import NEGLIGIBLE
from dialogue.session.reply import Prompt
from dialogue.session.state import Choice, Outcome, Question, Reason, Remark, State
from dialogue.speech.jsgf import shipped_rule
from dialogue.text.playback import doubtful_positions, phoneme_ssml, read_back

_FIELD = re.compile(r"\{([^{}]*)\}")
_NEEDED_FIELDS = {"letters", "alternatives"}
_LONGEST_LEAD_UP = 3
"""Letters spelled before a doubtful place."""


class Prompts:
    def __init__(self, lines: Iterable[str], source: str, defaults: "Prompts | None" = None) -> None:
        """`lines` may replace any of `defaults`. Errors begin with `source`."""
        self._wordings: dict[str, str] = dict(defaults._wordings) if defaults else {}
        for number, line in enumerate(lines, 1):
            if not line.strip() or line.lstrip().startswith("#"):
                continue
            name, _, wording = map(str.strip, line.partition("="))
            if problem := _problem(name, wording, defaults._wordings if defaults else None):
                raise InvalidInputError(f"{source}, line {number}: {problem}")
            self._wordings[name] = wording

    def for_state(self, state: State) -> Prompt:
        fields: dict[str, str | Candidate] = {"noun": state.options.noun}
        is_about_offer = state.question is Question.CONFIRM or state.asks_pronunciation
        if state.outcome is Outcome.LEARNED or (is_about_offer and not state.outcome):
            first, *others = state.candidates
            rivals = [other.spelling for other in others if other.probability >= NEGLIGIBLE]
            doubtful = doubtful_positions(first.spelling, [*rivals, *state.evidence.refused[-1:]])
            fields |= {"word": first, "letters": _spelled_out(first.spelling, doubtful)}
        if state.question is Question.CHOICE and state.choice and not state.outcome:
            before = read_back(state.choice.before[-_LONGEST_LEAD_UP:])
            fields |= {"alternatives": self._alternatives(state.choice), "before": before}
        return self.compose(_names(state), fields)

    def openings(self, noun: str) -> list[str]:
        """How each wording begins, as far as that is the same for every caller."""
        starts = (_FIELD.split(wording.replace("{noun}", noun))[0] for wording in self._wordings.values())
        return [start for start in starts if " " in start]

    def compose(self, names: Iterable[str], fields: Mapping[str, str | Candidate]) -> Prompt:
        text, ssml = "", ""
        parts: list[str | Phones] = []
        for index, piece in enumerate(_FIELD.split(" ".join(self._wordings[name] for name in names))):
            value = fields[piece] if index % 2 else piece
            value = value.spelling if isinstance(value, Candidate) and not value.phones else value
            if isinstance(value, Candidate):
                phones = tuple(value.phones.split())
                text, ssml = text + value.spelling, ssml + phoneme_ssml(value.spelling, phones)
                parts.append(phones)
            else:
                text, ssml = text + value, ssml + escape(value, quote=False)
                parts.append(value)
        return Prompt(text, f"<speak>{ssml}</speak>", tuple(filter(None, parts)))

    def _alternatives(self, choice: Choice) -> str:
        *others, last = map(self._alternative, choice.alternatives)
        return f"{', '.join(others)}{',' * (len(others) > 1)} {self._wordings['or']} {last}"

    def _alternative(self, letters: str) -> str:
        if len(letters) == 1:
            article = "an" if letters.upper() in self._wordings["letters_after_an"] else "a"
            return f"{self._wordings[article]} {read_back(letters)}"
        return read_back(letters) if len(set(letters)) == 1 else " ".join(letters.upper())


def _names(state: State) -> list[str]:
    if state.outcome is Outcome.LEARNED and not state.options.kind.is_word:
        return ["confirmed"]
    if state.outcome:
        return ["operator" if state.reason is Reason.OPERATOR else state.outcome.value]
    if state.remark is Remark.HOLDING:
        return ["holding"]
    if state.remark is Remark.HELP:
        return [_help_name(state), "help_keypad" if state.options.keypad else "help", _question_name(state)]
    names = [state.remark.value] if state.remark else []
    names.append(_question_name(state))
    if state.remark in (Remark.NOT_HEARD, Remark.NOT_UNDERSTOOD) and state.question in (
        Question.CONFIRM,
        Question.CHOICE,
    ):
        names.append(state.question.value + ("_keypad_help" if state.options.keypad else "_help"))
    return names


def _spelled_out(spelling: str, doubtful: set[int]) -> str:
    """Nobody needs "gmail dot com" spelled."""
    local, at, domain = spelling.partition("@")
    provider, *endings = domain.split(".")
    if at and provider in shipped_rule("provider").words() and set(endings) <= shipped_rule("top-level").words():
        return f"{read_back(local + at, doubtful)}, " + domain.replace(".", f" {read_back('.')} ")
    return read_back(spelling, doubtful)


def _help_name(state: State) -> str:
    if state.question in (Question.CONFIRM, Question.CHOICE):
        return f"help_{state.question.value}"
    if not state.options.kind.is_word:
        return f"help_{state.options.kind.value}"
    return "help_word" if state.question is Question.WORD else "help_letters"


def _question_name(state: State) -> str:
    if state.asks_pronunciation:
        return "pronunciation"
    if state.question is Question.MULTI_TAP and not state.options.kind.is_word:
        return f"multi_tap_{state.options.kind.value}"
    if state.suggesting:
        return "did_you_mean"
    if state.question is Question.LETTERS and (state.remark or not state.evidence.phone_nbests):
        return "letters_afresh"
    if state.question is not Question.CHOICE or not (choice := state.choice):
        return state.question.value
    if not any(letters in choice.before or letters in choice.after for letters in choice.alternatives):
        return "choice"
    return "choice_at_start" if not choice.before else "choice_after" if choice.after else "choice_at_end"


def _problem(name: str, wording: str, defaults: Mapping[str, str] | None) -> str | None:
    if not wording:
        return "expected `name = wording`"
    if defaults is None:
        return None
    if name not in defaults:
        return f"there is no prompt {name!r}; the prompts are {', '.join(defaults)}"
    used, usual = set(_FIELD.findall(wording)), set(_FIELD.findall(defaults[name]))
    allowed = usual | {"noun"} | ({"letters"} if "word" in usual else set())
    if unknown := used - allowed:
        return f"{name} cannot use {{{min(unknown)}}}"
    if missing := (usual & _NEEDED_FIELDS) - used:
        return f"{name} must use {{{min(missing)}}}"
    return None
