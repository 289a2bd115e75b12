"""A dialogue's state or reply as bytes, so that another process can continue it or report its result."""

import json
import zlib
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, TypeVar

from dialogue.acquisition.differences import Difference
from dialogue.acquisition.evidence import Evidence
from dialogue.errors import IncompatibleFormatError
from dialogue.results import Candidate
from dialogue.session.reply import Prompt, Reply
from dialogue.session.state import Choice, Options, Outcome, Question, Reason, Remark, State, Strategy
from dialogue.session.well_typed import is_well_typed
from dialogue.speech.hypotheses import Action, Correction, Edit, Hypothesis, Mode, NBest

VERSION = 2
_MAX_JSON_BYTES = 4_000_000
_STORED_AS = {"phone_nbests": "sounds", "letter_nbests": "letters"}


_Record = TypeVar("_Record", State, Reply)


def to_bytes(record: State | Reply) -> bytes:
    """A version byte, then deflated JSON. Not signed: whoever hands it to a client must sign it."""
    stored = asdict(record, dict_factory=lambda fields: {_STORED_AS.get(name, name): value for name, value in fields})
    return bytes([VERSION]) + zlib.compress(json.dumps(stored, separators=(",", ":")).encode())


def state_from_bytes(saved: bytes) -> State:
    return _from_bytes(saved, _state)


def reply_from_bytes(saved: bytes) -> Reply:
    return _from_bytes(saved, _reply)


def _from_bytes(saved: bytes, build: Callable[..., _Record]) -> _Record:
    if saved and saved[0] > VERSION:
        raise IncompatibleFormatError(f"the dialogue was saved in format {saved[0]}; this release reads {VERSION}")
    try:
        record = build(**json.loads(zlib.decompressobj().decompress(saved[1:], _MAX_JSON_BYTES)))
    except (zlib.error, ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        raise IncompatibleFormatError("the saved dialogue is damaged") from error
    if not is_well_typed(record, type(record)):
        raise IncompatibleFormatError("the saved dialogue is damaged")
    return record


def _reply(**fields: Any) -> Reply:
    prompt = fields["prompt"]
    parts = tuple(part if isinstance(part, str) else tuple(part) for part in prompt["parts"])
    return Reply(
        prompt=Prompt(prompt["text"], prompt["ssml"], parts),
        question=fields["question"] and Question(fields["question"]),
        outcome=fields["outcome"] and Outcome(fields["outcome"]),
        candidates=tuple(Candidate(**candidate) for candidate in fields["candidates"]),
        turns=fields["turns"],
        reason=_reason(fields),
        heard=fields.get("heard", ""),
        noun=fields.get("noun", ""),
    )


def _state(**fields: Any) -> State:
    options, choice = fields["options"], fields["choice"]
    fields.update(
        options=Options(**{**options, "strategy": Strategy(options["strategy"])}),
        question=Question(fields["question"]),
        outcome=fields["outcome"] and Outcome(fields["outcome"]),
        reason=_reason(fields),
        remark=fields["remark"] and Remark(fields["remark"]),
        evidence=_evidence(fields["evidence"]),
        candidates=tuple(Candidate(**candidate) for candidate in fields["candidates"]),
        choice=choice and Choice(choice["before"], tuple(choice["alternatives"]), choice["after"]),
        spelled=_n_best(fields.get("spelled", [])),
        asked=tuple(map(Question, fields["asked"])),
    )
    state = State(**fields)
    is_about_offer = state.question.mode is Mode.REPLY or state.asks_pronunciation
    if not state.candidates and (state.outcome is Outcome.LEARNED or (is_about_offer and not state.outcome)):
        raise ValueError("there is nothing to confirm")
    if state.question is Question.CHOICE and not state.outcome and not (state.choice and state.choice.alternatives):
        raise ValueError("there is nothing to choose from")
    if state.suggesting and not (state.question is Question.CONFIRM or state.asks_pronunciation or state.outcome):
        raise ValueError("a suggestion is a confirmation")
    return state


def _reason(fields: dict[str, Any]) -> Reason | None:
    return Reason(fields["reason"]) if fields.get("reason") else None


def _evidence(fields: dict[str, Any]) -> Evidence:
    return Evidence(
        phone_nbests=tuple(map(_n_best, fields["sounds"])),
        letter_nbests=tuple(map(_n_best, fields["letters"])),
        keys=tuple(fields["keys"]),
        differences=tuple(map(_difference, fields["differences"])),
        refused=tuple(fields["refused"]),
        rescored_nbests=tuple(map(_n_best, fields.get("rescored_nbests", []))),
    )


def _difference(fields: dict[str, Any]) -> Difference:
    if "letters" in fields:  # format 1 knew only "with a k"
        corrections = (Correction((Edit(wanted=text.lower()),), p) for text, p in fields["letters"])
        return Difference(fields["offered"], tuple(corrections))
    corrections = (
        Correction(tuple(Edit(Action(action), *rest) for action, *rest in edits), p)
        for edits, p in fields["corrections"]
    )
    return Difference(fields["offered"], tuple(corrections), fields["is_exact"])


def _n_best(rows: list[list[Any]]) -> NBest:
    return tuple(Hypothesis(*row) for row in rows)
