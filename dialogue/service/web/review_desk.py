"""What the review view asks of a project, as the JSON that it draws."""

from dataclasses import asdict
from typing import Any

from dialogue.bootstrap.effort import progress
from dialogue.bootstrap.palette import palette
from dialogue.bootstrap.phone_player import PhonePlayer
from dialogue.bootstrap.project import STALE, Project
from dialogue.bootstrap.review import Review, Step
from dialogue.bootstrap.seed_model import SeedModel
from dialogue.errors import InvalidInputError
from dialogue.phonology.phones import Phones
from dialogue.service.web.protection import field

Json = dict[str, Any]

_LATEST = 4
_LISTED = 8


class ReviewDesk:
    """For one thread at a time."""

    def __init__(self, project: Project, seed_model: SeedModel | None) -> None:
        self.review = Review(project, seed_model.pronounce if seed_model else None)
        self.player = PhonePlayer(project, list(self.review.ledger.words))
        self._seed_model = seed_model

    def show(self, word: str | None) -> Json:
        self.review.refresh()
        return self._state(self.review.find(word) if word else self.review.next_step())

    def decide(self, message: Json) -> Json:
        self._check_current(message)
        word, verdict = field(message, "word", str), field(message, "verdict", str)
        if verdict == "accept":
            self.review.accept(word, [read_phones(phones) for phones in field(message, "pronunciations", list)])
        elif verdict in ("wrong", "unsure"):
            self.review.set_aside(word, wrong=verdict == "wrong")
        else:
            raise InvalidInputError(f"the verdict must be accept, wrong or unsure, not {verdict!r}")
        return self._state(self.review.next_step())

    def undo(self, message: Json) -> Json:
        self._check_current(message)
        return self._state(self.review.step(self.review.undo().word))

    def palette(self) -> list[Json]:
        swatches = palette(self.review.phones, self.review.trainer, english=self.review.project.settings.english)
        return [{**asdict(swatch), "recorded": swatch.symbol in self.player.recordings} for swatch in swatches]

    def _check_current(self, message: Json) -> None:
        """So a request sent twice counts once, and no window undoes a verdict that it never showed."""
        self.review.refresh()
        if field(message, "revision", int) != self.review.ledger.lines:
            raise InvalidInputError(
                "the project has moved on, perhaps in another window, so that was not saved", reason=STALE
            )

    def _state(self, step: Step | None) -> Json:
        ledger = self.review.ledger
        return {
            "revision": ledger.lines,
            "step": step and self._step(step),
            "leader": self.review.leader(),
            "entries": len(self.review.trainer.alignments),
            "words": len(ledger.words),
            "curve": [asdict(point) for point in progress(ledger)],
            "latest": [asdict(decision) for decision in reversed(ledger.standing[-_LATEST:])],
            "suspects": _first_of(self.review.suspects()),
            "aside": _first_of([decision.word for decision in ledger.set_aside()]),
        }

    def _step(self, step: Step) -> Json:
        ledger, seed_model = self.review.ledger, self._seed_model
        standing = (*step.accepted, *ledger.words[step.word].given)
        return {
            "word": step.word,
            "offers": [{"phones": it, "reading": seed_model.respell(it) if seed_model else ""} for it in step.offers],
            "accepted": step.accepted,
            "given": any(offer in standing for offer in step.offers[:1]),
            "waiting": ledger.is_waiting(step.word),
        }


def read_phones(value: object) -> Phones:
    if not isinstance(value, list) or not all(isinstance(phone, str) for phone in value):
        raise InvalidInputError("a pronunciation must be a list of phones")
    return tuple(value)


def _first_of(words: list[str]) -> Json:
    return {"count": len(words), "words": words[:_LISTED]}
