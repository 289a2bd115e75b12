"""Which words a request may draw on."""

from dataclasses import dataclass

from dialogue.acquisition.directory import Directory
from dialogue.lexicon.entry import LexiconId
from dialogue.phonology.accent import AccentProfile, load_accent

_DEFAULT_LEXICON = LexiconId()


@dataclass(frozen=True)
class Scope:
    lexicon: LexiconId = _DEFAULT_LEXICON
    use_lexicon: bool = True
    """False switches off the shipped lexicon and the learned words."""
    directory: Directory | None = None
    """When given, every answer is one of these."""
    accent: str | None = None
    forgotten: frozenset[str] = frozenset()
    """Lower-case words to treat as absent from the shipped lexicon, for measuring on new words."""
    kind: str = "word"
    """A "word" is as likely as in running text, and a "name" by how many people bear it."""

    def accent_profile(self) -> AccentProfile | None:
        return None if self.accent is None else load_accent(self.accent)
