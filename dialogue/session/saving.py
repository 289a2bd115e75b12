"""A dialogue's state or reply as bytes, so that another process can continue it or report its result."""

import json
import zlib
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, TypeVar

from dialogue.acquisition.evidence import Difference, Evidence
from dialogue.errors import IncompatibleFormatError
from dialogue.results import Candidate
from dialogue.session.reply import Prompt, Reply
from dialogue.session.state import Choice, Options, Outcome, Question, Reason, Remark, State, Strategy
from dialogue.speech.hypotheses import Hypothesis, NBest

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
        return build(**json.loads(zlib.decompressobj().decompress(saved[1:], _MAX_JSON_BYTES)))
    except (zlib.error, ValueError, TypeError, KeyError) as error:
        raise IncompatibleFormatError("the saved dialogue is damaged") from error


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
        asked=tuple(map(Question, fields["asked"])),
    )
    return State(**fields)


def _reason(fields: dict[str, Any]) -> Reason | None:
    return Reason(fields["reason"]) if fields.get("reason") else None


def _evidence(fields: dict[str, Any]) -> Evidence:
    return Evidence(
        phone_nbests=tuple(map(_n_best, fields["sounds"])),
        letter_nbests=tuple(map(_n_best, fields["letters"])),
        keys=tuple(fields["keys"]),
        differences=tuple(Difference(each["offered"], _n_best(each["letters"])) for each in fields["differences"]),
        refused=tuple(fields["refused"]),
    )


def _n_best(rows: list[list[Any]]) -> NBest:
    return tuple(Hypothesis(*row) for row in rows)
