"""The project's records as protobuf messages, and back."""

from collections.abc import Iterable
from dataclasses import fields
from enum import Enum
from typing import Any, TypeVar

from google.protobuf.message import Message

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.phonology.phones import Phones
from dialogue.proto import common_pb2, dialogues_pb2, lexicons_pb2
from dialogue.results import Candidate, Result
from dialogue.session.reply import Prompt, Reply
from dialogue.session.state import Outcome, Question, Reason

E = TypeVar("E", bound=Enum)

_KINDS_OF_WORD = {"word": common_pb2.Scope.KIND_UNSPECIFIED, "name": common_pb2.Scope.NAME}
_CANDIDATE_FIELDS = tuple(field.name for field in fields(Candidate))
_REASONS = {dialogues_pb2.Reply.Reason.Value(reason.name): reason for reason in Reason}


def enum_from_wire(kind: type[E], message: Message, field: str, default: E | None = None) -> E:
    """Each enum of the API has the member names of its Python twin."""
    number = getattr(message, field)
    if number == 0 and default is not None:
        return default
    wire_enum = message.DESCRIPTOR.fields_by_name[field].enum_type
    names = {value.number: value.name for value in (wire_enum.values if wire_enum else ()) if value.number}
    if number not in names:
        raise InvalidInputError(f"{field} must be one of {', '.join(names.values())}, not {number or 'unset'}")
    return kind[names[number]]


def text(value: str) -> str:
    try:
        value.encode()
    except UnicodeEncodeError:
        raise InvalidInputError(f"{value!r} holds a stray byte", reason="BAD_WORD") from None
    return value


def lexicon_name(name: str) -> str:
    """On the wire an empty name means "default", where a user whose id is missing would meet others' words."""
    if not name:
        raise InvalidInputError("the lexicon's name is empty")
    return text(name)


def scope_to_wire(
    lexicon: str,
    use_lexicon: bool = True,
    directory: str | Iterable[str] | None = None,
    accent: str | None = None,
    kind: str = "word",
) -> common_pb2.Scope:
    if kind not in _KINDS_OF_WORD:
        raise InvalidInputError(f"the kind must be {' or '.join(map(repr, _KINDS_OF_WORD))}, not {kind[:40]!r}")
    message = common_pb2.Scope(
        lexicon=lexicon_name(lexicon), no_lexicon=not use_lexicon, accent=text(accent or ""), kind=_KINDS_OF_WORD[kind]
    )
    if isinstance(directory, str):
        message.directory_id = text(directory)
    elif directory is not None:
        message.directory_names.CopyFrom(common_pb2.Names(names=map(text, directory)))
    return message


def kind_from_wire(scope: common_pb2.Scope) -> str:
    if scope.kind not in scope.Kind.values():
        raise InvalidInputError(f"kind must be ANY_WORD or NAME, not {scope.kind}")
    return "name" if scope.kind == scope.NAME else "word"


def directory_from_wire(scope: common_pb2.Scope) -> str | list[str] | None:
    if scope.HasField("directory_names"):
        return list(scope.directory_names.names)
    return scope.directory_id if scope.HasField("directory_id") else None


def candidate_to_wire(candidate: Candidate) -> common_pb2.Candidate:
    return common_pb2.Candidate(**{name: getattr(candidate, name) for name in _CANDIDATE_FIELDS})


def candidate_from_wire(message: common_pb2.Candidate) -> Candidate:
    always_set: dict[str, Any] = {"spelling": "", "phones": "", "probability": 0.0, "known": False}
    return Candidate(**always_set | {field.name: value for field, value in message.ListFields()})


def result_to_wire(result: Result) -> common_pb2.Result:
    return common_pb2.Result(
        candidates=map(candidate_to_wire, result.candidates),
        heard=result.heard,
        heard_letters=result.heard_letters,
        already_right=result.already_right,
        rescorer=result.rescorer,
    )


def result_from_wire(message: common_pb2.Result) -> Result:
    return Result(
        candidates=tuple(map(candidate_from_wire, message.candidates)),
        heard=tuple(message.heard),
        heard_letters=tuple(message.heard_letters),
        already_right=message.already_right if message.HasField("already_right") else None,
        rescorer=message.rescorer or None,
    )


def entry_to_wire(entry: Entry) -> lexicons_pb2.Entry:
    return lexicons_pb2.Entry(spelling=entry.spelling, phones=" ".join(entry.phones), weight=entry.weight)


def entry_from_wire(message: lexicons_pb2.Entry) -> Entry:
    return Entry(message.spelling, tuple(message.phones.split()), message.weight)


def parts_to_wire(parts: Iterable[str | Phones]) -> list[common_pb2.SpeechPart]:
    return [
        common_pb2.SpeechPart(text=part) if isinstance(part, str) else common_pb2.SpeechPart(phones=" ".join(part))
        for part in parts
    ]


def reply_to_wire(reply: Reply, state: bytes = b"") -> dialogues_pb2.Reply:
    prompt = reply.prompt
    message = dialogues_pb2.Reply(
        prompt=dialogues_pb2.Prompt(text=prompt.text, ssml=prompt.ssml, parts=parts_to_wire(prompt.parts)),
        candidates=map(candidate_to_wire, reply.candidates),
        turn_count=reply.turns,
        state=state,
        heard=reply.heard,
        noun=reply.noun,
    )
    if reply.reason:
        message.reason = message.Reason.Value(reply.reason.name)
    if reply.outcome:
        message.outcome = message.Outcome.Value(reply.outcome.name)
    elif reply.question:
        message.question = message.Question.Value(reply.question.name)
    return message


def reply_from_wire(message: dialogues_pb2.Reply) -> Reply:
    prompt = message.prompt
    parts = tuple(part.text if part.HasField("text") else tuple(part.phones.split()) for part in prompt.parts)
    return Reply(
        prompt=Prompt(prompt.text, prompt.ssml, parts),
        question=enum_from_wire(Question, message, "question") if message.HasField("question") else None,
        outcome=enum_from_wire(Outcome, message, "outcome") if message.HasField("outcome") else None,
        candidates=tuple(map(candidate_from_wire, message.candidates)),
        turns=message.turn_count,
        reason=_REASONS.get(message.reason),  # a later server may have more
        heard=message.heard,
        noun=message.noun,
    )
