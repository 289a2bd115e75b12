"""For the names of by_origin.txt, puts first the reading of somebody who knows them, which CMUdict often lacks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from dialogue.acquisition.typed_words import WordPronouncer
from dialogue.lexicon.nearby import plain_letters
from dialogue.lexicon.packed import Variant
from dialogue.names.origins import origins
from dialogue.names.rules import follows_rules
from recipes.names.guesses import ANGLICISED_WEIGHT
from recipes.names.origin_lists import labelled_names


def by_their_origin(listed: Mapping[str, Sequence[Variant]], pronouncer: WordPronouncer) -> dict[str, list[Variant]]:
    """For those of the names that `listed` has without their accents. No listed reading is dropped."""
    changed = {}
    for code, names in labelled_names().items():
        for name in names:
            if variants := listed.get(key := plain_letters(name)):
                knowing = [v for v in variants if not v.guessed and follows_rules(name, origins()[code], v.phones)]
                if not knowing:
                    first = replace(pronouncer, origin=code).pronounce(name.capitalize(), 1)[0]
                    knowing = [Variant(first.phones, guessed=True)]
                others = [v for v in variants if all(v.phones != known.phones for known in knowing)]
                changed[key] = [*knowing, *(v._replace(weight=min(v.weight, ANGLICISED_WEIGHT)) for v in others)]
    return changed
