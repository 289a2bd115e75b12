"""Starts a project, or adds to one."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

from dialogue.bootstrap.project import Project
from dialogue.bootstrap.records import ProjectSettings
from dialogue.bootstrap.sources import ENGLISH_PHONES, PhoneSet, Sources
from dialogue.errors import InvalidInputError
from dialogue.lexicon.store import open_store
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.tts.espeak_ipa import check_language


def start_project(path: Path, sources: Sources, settings: ProjectSettings) -> Project:
    """The words are English unless a language, a phone set or a model says otherwise."""
    model = SpellnemeModel.load(settings.model) if settings.model else None
    english = not (settings.language or sources.phones) and (model is None or model.is_english)
    known: PhoneSet = dict.fromkeys(ENGLISH_PHONES if english else sorted(model.phones) if model else ())
    if settings.language:
        check_language(settings.language)
    phones, words = _with_taught(sources, settings).read(known, english=english)
    if not words:
        raise InvalidInputError(
            f"the lexicon {settings.taught.name!r} has no learned words"
            if settings.taught
            else "there are no words; give --words, --unverified, --seed or --taught"
        )
    if not phones:
        raise InvalidInputError(
            "the project needs a phone set; give --phones or a lexicon, or for English no --language"
        )
    return Project.create(path, replace(settings, english=english), phones, words)


def add_to_project(project: Project, sources: Sources) -> None:
    """A review of taught words also gains those taught since."""
    settings = project.settings
    if settings.english and sources.phones:
        raise InvalidInputError(f"{project.path} is English, and its phones are ARPAbet")
    project.add(*_with_taught(sources, settings).read(project.phones(), english=settings.english))


def _with_taught(sources: Sources, settings: ProjectSettings) -> Sources:
    if settings.taught is None:
        return sources
    with closing(open_store()) as store:
        return replace(sources, taught=list(store.entries(settings.taught)))
