"""Reads a line of text, which may be a transcript ("um, no, with a k") or the word itself ("Kathryn")."""

import re
from dataclasses import replace

from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.limits import check_at_most
from dialogue.session.characters import completed
from dialogue.session.forms import RESEMBLANCE, bare, resemblance, with_part_replaced
from dialogue.session.pieces import goes_on
from dialogue.session.state import Kind, Question, State
from dialogue.session.turns import Keys, Silence, Transcript, Turn
from dialogue.speech.hypotheses import Action, Correction, Hypothesis, Intent, Mode, NBest
from dialogue.speech.jsgf import shipped_rule
from dialogue.speech.meaning import Meaning, NamePart, read_meaning
from dialogue.speech.phrases import LETTERS, WORDS, phrases
from dialogue.speech.text_parser import Token, parse, tokenize

MAX_TEXT_CHARACTERS = 1000
_LONGEST_CHOICE = 2
_NAME_OVER_WORD = 0.0
"""In nats, by how much likelier a word must be as a name than in running text, to pass for one unannounced."""
_RARE_WORD = -12.0
_ABBREVIATION = re.compile(r"(?i)(\w|[b-df-hj-np-tv-xz]{2,3}|(\w\.)+\w)\.")


def read_typed(text: str, state: State) -> Turn:
    check_at_most(len(text), MAX_TEXT_CHARACTERS, "characters of text")
    if not text.strip():
        return Silence()
    tokens = tokenize(text, dots_part_letters=state.options.kind is not Kind.EMAIL)
    if text.isupper() and len(tokens) > 2 and state.options.kind.is_word:
        tokens = _without_shouting(tokens)
    if not state.options.kind.is_word:
        return _characters(tokens, state)
    if state.question is Question.CHOICE:
        if place := parse(tokens, "which-of-them"):
            return Keys(place[0][1:] if place[0] != "#-1" or not state.choice else str(len(state.choice.alternatives)))
        letters = _read(tokens, "written-choice").letters
        if 0 < len(letters) <= _LONGEST_CHOICE:
            return Transcript(letter_nbest=_certain(letters))
    if state.question.mode is Mode.REPLY:
        return _reply(_read(tokens, "written-reply"), state)
    return _word(tokens, state)


def _word(tokens: list[Token], state: State) -> Transcript:
    meaning = _read(tokens, "written-word" if state.question is Question.WORD else "written-letters")
    if meaning.intent in (None, Intent.HESITATION) and not state.asks_pronunciation:
        reply = _read(tokens, "written-reply")
        is_bare = not (reply.said or reply.letters)
        if is_bare and reply.corrections and state.evidence.refused:
            return Transcript(corrections=reply.corrections)
        # "No" and "Right" are surnames too, which a caller can still introduce or spell.
        if is_bare and reply.intent in (Intent.YES, Intent.NO) and parse(tokens, "bare-reply") and not meaning.intent:
            return Transcript()
    if state.asks_pronunciation and not meaning.intent:
        reply = _read(tokens, "written-reply")
        return Transcript(
            pronunciation=_tidied(reply.pronunciation or meaning.said or " ".join(t.text for t in tokens))
        )
    return _transcript(meaning)


def _reply(meaning: Meaning, state: State) -> Transcript:
    offered, said = state.candidates[0].spelling, _tidied(meaning.said)
    edits = meaning.corrections[0].edits if meaning.corrections else ()
    avoided = edits[0].unwanted if len(edits) == 1 and edits[0].action is Action.AVOID else ""
    if said and avoided and avoided in offered.lower() and avoided != offered.lower():  # "sen, not son"
        edit = edits[0]._replace(action=Action.PUT, wanted=said.lower())
        return Transcript(intent=meaning.intent, corrections=(Correction((edit,), 1.0),))
    if said and not meaning.is_introduced and not _is_a_name(said, meaning, state):
        names = [word for word in said.split() if resemblance(word, offered) >= RESEMBLANCE + 0.2]
        parts = tuple(replace(part, said=" ".join(names[:1])) for part in meaning.parts[:1])
        meaning = replace(meaning, parts=parts, intent=None if meaning.is_yes_in_passing else meaning.intent)
    heard = _transcript(meaning)
    if meaning.has_reservation and heard.intent is Intent.YES:
        return replace(heard, intent=None)
    return heard


def _is_a_name(said: str, meaning: Meaning, state: State) -> bool:
    """Whether a reply's words that the grammar lacks are the word again. "No, goodness me" is only a no."""
    offered = state.candidates[0].spelling
    if resemblance(said, offered) >= RESEMBLANCE + 0.1 * bool(meaning.intent is Intent.YES):
        return len(said.split()) <= len(offered.split()) + 1
    if with_part_replaced(offered, said) != said:
        return True
    if meaning.intent is Intent.YES or len(said.split()) > len(offered.split()) + 2:
        return False
    if meaning.intent is None and state.misunderstandings:
        return True
    words, names = shipped_lexicon("word"), shipped_lexicon("name")
    return all(
        words.log_frequency(word) < _RARE_WORD
        or names.log_frequency(word) > words.log_frequency(word) + _NAME_OVER_WORD
        or (word[0].isupper() and meaning.intent is Intent.NO and len(said.split()) > 1)
        for word in said.split()
    )


def _transcript(meaning: Meaning) -> Transcript:
    is_written = any(part.said for part in meaning.parts) or len(meaning.parts) > 1
    return Transcript(
        written=" ".join(map(_part_as_written, meaning.parts)) if is_written else "",
        letter_nbest=() if is_written else _certain(meaning.letters),
        intent=meaning.intent,
        corrections=meaning.corrections,
        pronunciation=_tidied(meaning.pronunciation),
        refuses=meaning.begins_with_no,
    )


def _part_as_written(part: NamePart) -> str:
    """The letters win over the word that they spell, which lends them its capitals and marks."""
    said = _tidied(part.said)
    if not (said and part.letters):
        return said or part.letters
    if len(bare(part.letters)) <= 2 < len(bare(said)) and resemblance(said, part.letters) < RESEMBLANCE:
        return f"{said} {' '.join(part.letters.upper())}"  # initials
    return with_part_replaced(said, part.letters, spelled=True)


def _tidied(said: str) -> str:
    """Without a transcript's full stops, and once only: "Jensen. Jensen." is Jensen, and St. John is St. John."""
    words = said.split()
    for middle in range(1, len(words)):
        first, second = words[:middle], words[middle:]
        is_parted = first[-1][-1] in ",." or all(len(word) == 1 for word in second)
        if bare(" ".join(first)) == bare(" ".join(second)) and (is_parted or all(len(word) == 1 for word in first)):
            words = first if is_parted else second
            break
    kept = (word if _ABBREVIATION.fullmatch(word) else word.rstrip(".") for word in words)
    return " ".join(kept).rstrip(",.")


def _characters(tokens: list[Token], state: State) -> Transcript:
    """An e-mail address or a code, or a reply about one."""
    options = state.options
    tags = parse(tokens, f"written-{options.kind.value}")
    whole, command = _joined(tags), read_meaning(tags).intent
    reply = _read(tokens, "written-reply")
    is_bare = not (reply.said or reply.letters)
    if state.question is not Question.CONFIRM:
        if is_bare and reply.corrections and state.evidence.refused and not completed(whole, options):
            return Transcript(corrections=reply.corrections)
        return Transcript() if parse(tokens, "bare-reply") else Transcript(letter_nbest=_certain(whole), intent=command)

    offered = state.candidates[0].spelling
    is_whole = completed(whole, options) and (options.kind is Kind.EMAIL or options.pattern or not reply.corrections)
    is_chatter = is_bare or (
        reply.intent is not None and reply.said.islower() and resemblance(whole, offered) < RESEMBLANCE
    )
    if is_whole and (options.kind is Kind.EMAIL or (len(whole) > len(offered) / 2 and not is_chatter)):
        if (
            options.kind is Kind.CODE
            and not (options.pattern or reply.intent)
            and goes_on(state.spelled, _certain(whole))
        ):
            return Transcript(letter_nbest=_certain(whole))
        return Transcript(written=completed(whole, options) or "", intent=reply.intent)
    if options.kind is Kind.EMAIL and not reply.corrections and (mended := _mended_address(offered, whole, reply)):
        return Transcript(written=mended, intent=reply.intent)
    heard = _reply(reply, state)
    heard = replace(heard, written=with_part_replaced(offered, heard.written)) if heard.written else heard
    if heard.written and not completed(heard.written, options):
        return replace(heard, written="")
    if options.kind is Kind.CODE and heard.written and not (reply.said.isupper() or re.search(r"\d", reply.said)):
        return replace(heard, written="")
    return heard


def _mended_address(offered: str, piece: str, reply: Meaning) -> str:
    """ "No, at hotmail dot com", "no, it's yahoo" and "no, dot org" replace that end of the address."""
    local, _, domain = offered.partition("@")
    provider, _, top_level = domain.partition(".")
    piece = piece.lower()
    if piece.startswith("."):
        return f"{local}@{provider}{piece}" if reply.intent is Intent.NO else offered + piece
    if piece.startswith("@") or piece.partition(".")[0] in shipped_rule("provider").words():
        return f"{local}@{piece.lstrip('@')}" + ("" if "." in piece else f".{top_level}")
    return ""


def _joined(tags: list[str]) -> str:
    text = ""
    spells_again = False
    for kind, piece in phrases(tags):
        if kind == WORDS:
            text += "".join(word.rstrip(",.") for word in piece.split())
        elif kind == LETTERS and spells_again:  # "Jon, that's J O N, at ..."
            letters, rest = re.split(r"(?<=[a-z])(?![a-z])", piece, maxsplit=1)
            text = re.sub(r"[^\W_]*$", letters, text, count=1) + rest
        elif kind == LETTERS:
            said = re.split(r"[\W_]", text.lower())[-1]
            text += piece.removeprefix(said) if len(said) > 2 else piece
        spells_again = kind == "again"
    return text


def _without_shouting(tokens: list[Token]) -> list[Token]:
    """Some recognizers write everything in capitals, which then say nothing about the name."""
    lowered = [token._replace(text=token.text.lower()) for token in tokens]
    return tokens if len(_read(tokens, "written-word").said.split()) == len(tokens) else lowered


def _read(tokens: list[Token], rule: str) -> Meaning:
    return read_meaning(parse(tokens, rule))


def _certain(letters: str) -> NBest:
    return (Hypothesis(letters, 1.0),) if letters.strip() else ()
