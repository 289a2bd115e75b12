"""Where a dialogue stands between two turns."""

from dataclasses import dataclass, field
from enum import Enum

from dialogue.acquisition.evidence import Evidence
from dialogue.errors import InvalidInputError
from dialogue.limits import check_at_most
from dialogue.results import Candidate
from dialogue.session.patterns import read_pattern
from dialogue.speech.hypotheses import Mode, NBest

FEWEST_TURNS = 3
MOST_TURNS = 30
MAX_NOUN_CHARACTERS = 40


class Strategy(str, Enum):
    """When the caller is asked to spell."""

    AS_NEEDED = "as_needed"
    ALWAYS = "always"
    """Straight after saying the word."""
    WITH_WORD = "with_word"
    """In the same breath as the word."""


class Kind(str, Enum):
    """What sort of thing the caller is asked for."""

    NAME = "name"
    """Any word can be learned, but names are expected, and it is written as names are."""
    WORD = "word"
    EMAIL = "email"
    CODE = "code"
    """Letters and digits, such as a booking code or a postcode."""

    @property
    def is_word(self) -> bool:
        """Only words have a pronunciation, and go into the lexicon."""
        return self in (Kind.NAME, Kind.WORD)


_USUAL_NOUNS = {Kind.NAME: "name", Kind.WORD: "word", Kind.EMAIL: "email address", Kind.CODE: "code"}


@dataclass(frozen=True, kw_only=True)
class Options:
    noun: str = ""
    """What is asked for, as in "Please say the name". If empty, it follows the kind."""
    strategy: Strategy = Strategy.AS_NEEDED
    keypad: bool = True
    """Whether the caller has a telephone keypad."""
    max_turns: int = 14
    kind: Kind = Kind.NAME
    pattern: str = ""
    """What a code must match: a regular expression, or a mask such as "AA9 9AA"."""

    def __post_init__(self) -> None:
        if self.kind not in list(Kind):
            raise InvalidInputError(f"the kind must be one of {', '.join(Kind)}, not {self.kind!r}")
        object.__setattr__(self, "kind", Kind(self.kind))
        object.__setattr__(self, "noun", self.noun or _USUAL_NOUNS[self.kind])
        if self.pattern:
            if self.kind is not Kind.CODE:
                raise InvalidInputError(f"a pattern needs the kind code, not {self.kind.value}", reason="BAD_PATTERN")
            read_pattern(self.pattern)
        if not self.noun.strip() or not self.noun.isprintable():
            raise InvalidInputError(f'the noun must be a word or two such as "street name", not {self.noun!r}')
        check_at_most(len(self.noun), MAX_NOUN_CHARACTERS, "characters in the noun")
        if not FEWEST_TURNS <= self.max_turns <= MOST_TURNS:
            raise InvalidInputError(f"a dialogue may have {FEWEST_TURNS} to {MOST_TURNS} turns, not {self.max_turns}")


class Question(str, Enum):
    WORD = "word"
    WORD_AND_LETTERS = "word_and_letters"
    LETTERS = "letters"
    CODE_WORDS = "code_words"
    KEYS = "keys"
    MULTI_TAP = "multi_tap"
    CHOICE = "choice"
    CONFIRM = "confirm"

    @property
    def asks_for_keys(self) -> bool:
        return self in (Question.KEYS, Question.MULTI_TAP)

    @property
    def mode(self) -> Mode:
        """How a spoken answer is recognized. A caller who is asked for keys may spell aloud all the same."""
        if self in (Question.CHOICE, Question.CONFIRM):
            return Mode.REPLY
        return {Question.WORD: Mode.WORD, Question.WORD_AND_LETTERS: Mode.BOTH}.get(self, Mode.LETTERS)


class Outcome(str, Enum):
    LEARNED = "learned"
    GAVE_UP = "gave_up"
    CANCELLED = "cancelled"
    HUNG_UP = "hung_up"


class Reason(str, Enum):
    """Why a dialogue gave up."""

    OPERATOR = "operator"
    """The caller asked for a person."""
    SILENCE = "silence"
    OUT_OF_TURNS = "out_of_turns"


class Remark(str, Enum):
    """What is said about the last answer, before the next question."""

    NOT_HEARD = "not_heard"
    NOT_UNDERSTOOD = "not_understood"
    WRONG = "wrong"
    ALREADY_REFUSED = "already_refused"
    STARTING_OVER = "starting_over"
    INCOMPLETE = "incomplete"
    HELP = "help"
    HOLDING = "holding"
    GO_ON = "go_on"


@dataclass(frozen=True)
class Choice:
    """Spellings that differ in one place: each is `before` + an alternative + `after`."""

    before: str
    alternatives: tuple[str, ...]
    after: str

    def spelling(self, alternative: str) -> str:
        return self.before + alternative + self.after


@dataclass(frozen=True, kw_only=True)
class State:
    options: Options
    question: Question
    """The last one asked."""
    outcome: Outcome | None = None
    reason: Reason | None = None
    remark: Remark | None = None
    evidence: Evidence = field(default_factory=Evidence)
    candidates: tuple[Candidate, ...] = ()
    """Best first, none refused. A confirmation is about the first."""
    choice: Choice | None = None
    """The last one put to the caller since the word was said or spelled."""
    suggesting: bool = False
    """Whether the confirmation is a "did you mean". The caller's own spelling is then the second candidate."""
    has_suggested: bool = False
    asked: tuple[Question, ...] = ()
    """The ways of spelling that were tried."""
    turns: int = 0
    wrong_offers: int = 0
    """Since the caller last told us anything but no."""
    silences: int = 0
    """In a row."""
    misunderstandings: int = 0
    """Of the present question."""
    is_exact: bool = False
    """Whether the last offer was the caller's own writing, and not our guess."""
    spelled: NBest = ()
    """The letters last given, while more of them may follow."""
    disputed: str = ""
    """A spelling that the caller refused and then gave themselves."""
    pronunciation: str = ""
    """Phones that the caller dictated, which win over any that we would choose."""
    asks_pronunciation: bool = False
    """Whether the word is being asked for only to hear how the first candidate is said."""

    @property
    def mode(self) -> Mode:
        """How a spoken answer is recognized."""
        if self.options.kind.is_word or self.question.mode is Mode.REPLY:
            return self.question.mode
        return Mode(self.options.kind.value)
