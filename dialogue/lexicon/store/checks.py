"""Nothing is stored that either database would refuse, or that could not be exported and read back."""

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry, LexiconId
from dialogue.limits import MAX_PHONES, check_at_most
from dialogue.text.words import clean_word

MAX_NAME_CHARACTERS = 200
_MAX_PRONUNCIATION_BYTES = 1000  # PostgreSQL cannot index a much longer row


def check_name(name: str, what: str, *, may_be_empty: bool = False) -> str:
    check_at_most(len(name), MAX_NAME_CHARACTERS, f"characters in the {what}")
    if not name.isprintable() or not (name or may_be_empty):
        raise InvalidInputError(f"the {what} must be printable text, not {name!r}")
    return name


def check_tenant(tenant: str) -> str:
    return check_name(tenant, "tenant", may_be_empty=True)


def check_lexicon(lexicon: LexiconId) -> tuple[str, str]:
    return check_tenant(lexicon.tenant), check_name(lexicon.name, "lexicon's name")


def check_entry(entry: Entry) -> tuple[str, str, float]:
    """The spelling, phones and weight as they are stored."""
    spelling, phones = clean_word(entry.spelling), " ".join(entry.phones)
    if not phones or not phones.isprintable() or tuple(phones.split()) != tuple(entry.phones):
        raise InvalidInputError(f"{spelling!r} needs a pronunciation, made of phones with no spaces in them")
    check_at_most(len(entry.phones), MAX_PHONES, "phones")
    check_at_most(len(phones.encode()), _MAX_PRONUNCIATION_BYTES, "bytes of pronunciation")
    if not 0 < entry.weight <= 1:
        raise InvalidInputError(f"the weight of {spelling!r} must be above 0 and at most 1, not {entry.weight}")
    return spelling, phones, entry.weight
