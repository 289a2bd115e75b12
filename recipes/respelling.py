"""Builds lm/respelling: the common words, the ambiguity classifier, and the syllables spelled ahead."""

import argparse
import dataclasses
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import wordfreq
from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from dialogue.lexicon.entry import Entry
from dialogue.phonology.notation import VOWELS
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.respelling.ambiguity import letter_ngrams
from dialogue.respelling.candidates import SyllableSpeller, pack
from dialogue.respelling.filters import looks_like_one_syllable
from dialogue.respelling.reading import SyllableReader
from dialogue.respelling.rules import first_by_rule
from dialogue.respelling.stored import RespellingTables, rules_digest
from dialogue.respelling.syllables import syllable_ends
from dialogue.spellnemes.graphones import segment_by_phone
from dialogue.spellnemes.model import SpellnemeModel
from recipes.data import tuning_words
from recipes.spellnemes.corpus import training_entries

COMMON_WORDS = 6000
CLASSIFIER_WORDS = 20_000
SMALLEST_WEIGHT = 0.02
SYLLABLES_AHEAD = 9000


def common_words(entries: Sequence[Entry]) -> dict[str, list[str]]:
    """Words of one syllable that everybody can read."""
    common = set(wordfreq.top_n_list("en", COMMON_WORDS))
    found = defaultdict(list)
    for entry in entries:
        if entry.spelling in common and entry.spelling.isalpha() and looks_like_one_syllable(entry.spelling):
            found[entry.spelling].append(entry.phones)
    words = {}
    for word, pronunciations in found.items():
        if all(sum(phone in VOWELS for phone in phones) == 1 for phones in pronunciations):
            # A weak form, as of "to" or "can", is not how the word is said alone.
            strong = [phones for phones in pronunciations if not any(phone.endswith("0") for phone in phones)]
            words[word] = list(dict.fromkeys(" ".join(strip_stress(phones)) for phones in strong or pronunciations))
    return words


def written_syllables(entries: Sequence[Entry]) -> Iterator[tuple[str, Phones]]:
    """The letters that each syllable has in its word."""
    for entry, segmentation in zip(entries, segment_by_phone(entries), strict=True):
        start = 0
        for ends in syllable_ends(entry.phones) if segmentation else ():
            letters = "".join(unit.letters for unit in (segmentation or ())[start : ends[0]])
            if letters.isalpha():
                yield letters, strip_stress(entry.phones[start : ends[0]])
            start = ends[0]


def train_ambiguity(entries: Sequence[Entry], reader: SyllableReader) -> dict[str, float]:
    """The paper learns from respellings on the web: what their writers replaced is ambiguous, what they wrote is not.

    Here a dictionary stands in. A syllable that would be misread on its own counts as replaced, by the rules' spelling.
    """
    instances: Counter[tuple[str, bool]] = Counter()
    for (letters, phones), count in Counter(written_syllables(entries)).items():
        is_clear = next(iter(reader.readings(letters)), None) == phones
        instances[letters, is_clear] += count
        if not is_clear:
            instances[first_by_rule(phones), True] += count
    vectoriser = DictVectorizer()
    features = vectoriser.fit_transform(dict.fromkeys(letter_ngrams(letters), 1) for letters, _ in instances)
    classifier = LogisticRegression(C=0.3, fit_intercept=False, max_iter=300)
    classifier.fit(features, [is_clear for _, is_clear in instances], sample_weight=list(instances.values()))
    weights = zip(vectoriser.feature_names_, classifier.coef_[0].tolist(), strict=True)
    return {ngram: round(weight, 2) for ngram, weight in weights if abs(weight) >= SMALLEST_WEIGHT}


def commonest_syllables(entries: Sequence[Entry], most: int) -> list[Phones]:
    counts: Counter[Phones] = Counter()
    for entry in entries:
        plain, starts = strip_stress(entry.phones), [0]
        for ends in syllable_ends(entry.phones):
            counts.update(plain[start:end] for start in starts for end in ends)
            starts = ends
    return [syllable for syllable, _ in counts.most_common(most)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--syllables", type=int, default=SYLLABLES_AHEAD, help="how many to spell ahead")
    arguments = parser.parse_args()
    tuning = tuning_words(arguments.data)
    entries = [entry for entry in training_entries(arguments.data) if entry.spelling not in tuning]
    model = SpellnemeModel.load()

    words = common_words(entries)
    sample = random.Random(0).sample(entries, CLASSIFIER_WORDS)
    tables = RespellingTables(train_ambiguity(sample, SyllableReader(model, words)), words)
    speller = SyllableSpeller(model, tables)
    ahead = {" ".join(s): pack(speller.spellings(s)) for s in commonest_syllables(entries, arguments.syllables)}
    dataclasses.replace(tables, syllables=ahead, rules_digest=rules_digest()).save()
    print(f"{len(words):,} words, {len(tables.ambiguity):,} n-grams, {len(ahead):,} syllables")


if __name__ == "__main__":
    main()
