import csv

import numpy as np
import pytest

import dialogue
from dialogue import InvalidInputError, LimitExceededError, NoSpeechError, NotFoundError
from dialogue.audio.io import to_wav


def spellings(result):
    return [candidate.spelling for candidate in result.candidates]


def test_every_public_name_exists():
    assert all(getattr(dialogue, name).__name__ == name for name in dialogue.__all__)


def test_hearing_gives_spellings_with_their_playback_forms(spellneme, recordings):
    best = spellneme.hear(recordings / "camille.wav").candidates[0]
    assert (best.spelling, best.phones, best.ipa, best.known) == ("camille", "K AH0 M IY1 L", "kəˈmil", True)
    assert best.respelling.endswith("MEEL")


def test_all_kinds_of_evidence_at_once(spellneme, recordings):
    result = spellneme.hear(
        (recordings / "camille.wav").read_bytes(),
        spelled=recordings / "camille-spelled.wav",
        keys="2264553",
        use_lexicon=False,
    )
    assert (result.candidates[0].spelling, result.candidates[0].known) == ("camille", False)
    assert result.candidates[0].probability > 0.9


def test_real_speech_in_an_unseen_voice(spellneme, data):
    folder = data / "speech" / "words-art4apps"
    with (folder / "dev.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))[::14]
    assert sum(row["text"] in spellings(spellneme.hear(folder / row["path"])) for row in rows) >= 0.7 * len(rows)


@pytest.mark.parametrize("sound", ["K AE1 T", "k ae t", "kæt", "KAT"])
def test_spelling_a_sound(spellneme, sound):
    assert spellings(spellneme.spell(sound))[:2] == ["cat", "kat"]


def test_the_lexicon_can_be_switched_off(spellneme):
    assert spellneme.pronounce("colonel").candidates[0].known
    assert not any(c.known for c in spellneme.pronounce("colonel", use_lexicon=False).candidates)
    assert not any(c.known for c in spellneme.spell("K AE1 T", use_lexicon=False).candidates)


@pytest.mark.parametrize(
    ("word", "phones"),
    [("Colonel", "K ER1 N AH0 L"), ("K9", "K EY1 N AY1 N"), ("NASA", "N AE1 S AH0"), ("O’Dowd", "OW0 D AW1 D")],
)
def test_pronouncing_keeps_the_spelling(spellneme, word, phones):
    best = spellneme.pronounce(word).candidates[0]
    assert (best.spelling, best.phones) == (word, phones)


def test_transliterations_choose_among_a_known_words_pronunciations(spellneme):
    assert (
        spellneme.pronounce("siobhan", also={"ru": "Шивон", "ja": "シヴォーン"}, n=1).candidates[0].phones
        == "SH AH0 V AO1 N"
    )


def test_learning_and_forgetting(spellneme):
    def said():
        return spellneme.pronounce("niamh", lexicon="engine").candidates[0].phones

    assert spellneme.learn("Niamh", "NEEV", lexicon="engine").phones == ("N", "IY1", "V")
    assert said() == "N IY1 V"
    assert spellings(spellneme.spell("N IY1 V", lexicon="engine"))[0] == "Niamh"
    spellneme.forget("NIAMH", lexicon="engine")
    assert "Niamh" not in spellings(spellneme.spell("N IY1 V", lexicon="engine"))
    with pytest.raises(NotFoundError, match="Niamh"):
        spellneme.forget("Niamh", lexicon="engine")


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda e: e.hear(to_wav(np.zeros(16000, np.float32))), NoSpeechError, "no speech"),
        (lambda e: e.hear(b""), InvalidInputError, "empty"),
        (lambda e: e.hear(None), InvalidInputError, "nothing to hear"),
        (lambda e: e.hear(None, keys="2", mode="reply"), InvalidInputError, "word, letters, both"),
        (lambda e: e.hear(None, keys="2", directory=[]), InvalidInputError, "no names"),
        (lambda e: e.hear(None, keys="2", directory="staff"), NotFoundError, "staff"),
        (lambda e: e.hear(None, keys="2", accent="martian"), NotFoundError, "martian"),
        (lambda e: e.spell("K QQ1 T"), InvalidInputError, "QQ1"),
        (lambda e: e.pronounce(" "), InvalidInputError, "empty"),
        (lambda e: e.pronounce("jones", also={"xx": "a"}), InvalidInputError, "ru"),
        (lambda e: e.pronounce("cat", n=0), InvalidInputError, "at least 1"),
        (lambda e: e.pronounce("cat", n=101), LimitExceededError, "100"),
    ],
)
def test_bad_input_is_named(spellneme, call, error, message):
    with pytest.raises(error, match=message):
        call(spellneme)
