"""Says IPA with eSpeak NG, which reads only its own phoneme names, and other ones in each language.

The names are found by asking the voice to transcribe some words both ways, and by trying the usual ones on it.
"""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from dialogue.audio.io import Samples, read_audio
from dialogue.errors import InvalidInputError, UnavailableError
from dialogue.phonology.ipa import NON_SYLLABIC, SOUNDS, is_vowel, plain, stand_ins
from dialogue.tts.espeak import run_espeak

_SAMPLE_WORDS = 150
_WORDS_A_MINUTE = 125
_WEAK = ("ə", "ɘ")


def check_language(language: str) -> None:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9-]{1,30}", language) or run_espeak(language, "", "-q").returncode:
        raise InvalidInputError(f"eSpeak NG has no language {language!r}; `espeak-ng --voices` lists them")


class EspeakLanguage:
    def __init__(self, language: str, words: Sequence[str]) -> None:
        check_language(language)
        self._language = language
        sample = [word for word in words[:: 1 + len(words) // _SAMPLE_WORDS] if word.isalpha()]
        self._names = self._usual_names() | self._names_in(sample)

    def can_say(self, ipa: str) -> bool:
        return bool(self._name(ipa))

    def script(self, phones: Sequence[str], word: str = "") -> str:
        """Phones that show no stress take it from the syllable that the voice would stress in the written word."""
        syllables = [place for place, phone in enumerate(phones) if is_vowel(phone)]
        stressed = [place for place in syllables if "ˈ" in phones[place]]
        stressed = stressed or syllables[self._stressed_syllable(word) :]
        strongest = next((place for place in (*stressed, *syllables) if plain(phones[place]) not in _WEAK), None)
        names: list[str] = []
        for place, phone in enumerate(phones):
            if place and NON_SYLLABIC in phone and (diphthong := self._diphthong(phones[place - 1], phone)):
                names[-1] = "'" * (place - 1 == strongest) + diphthong
            else:
                names.append("'" * (place == strongest) + self._name(phone))
        return f"[[{'|'.join(filter(None, names))}]]"

    def say(self, phones: Sequence[str], word: str = "") -> Samples:
        done = run_espeak(self._language, self.script(phones, word), "-s", str(_WORDS_A_MINUTE), "--stdout")
        if done.returncode or not done.stdout:
            raise UnavailableError(
                f"espeak-ng gave no sound: {done.stderr.decode(errors='replace')}", reason="NO_VOICE"
            )
        return read_audio(done.stdout)

    def _name(self, ipa: str) -> str:
        """A phone that the voice has nothing like, such as an affricate, is said in two halves."""
        if ipa.endswith("ʲ") and plain(ipa) not in self._names:
            return "|".join(filter(None, (self._name(ipa[:-1]), self._name("j"))))
        likenesses = stand_ins(ipa)
        name = next((self._names[like] for like in likenesses if like in self._names), "")
        if not name and likenesses and len(whole := max(likenesses, key=len)) > 1:
            halves = self._name(whole[0]), self._name(whole[1:])
            return "|".join(halves) if all(halves) else ""
        return name

    def _stressed_syllable(self, word: str) -> int:
        own = self._transcribe([word], "--ipa") if word.isalpha() else []
        vowels = [phone for line in own for phone in line if is_vowel(phone)]
        return next((number for number, vowel in enumerate(vowels) if "ˈ" in vowel), 0)

    def _diphthong(self, first: str, glide: str) -> str | None:
        pairs = itertools.product(stand_ins(first)[:2], stand_ins(glide.replace(NON_SYLLABIC, "")))
        return next((self._names[one + two] for one, two in pairs if one + two in self._names), None)

    def _usual_names(self) -> dict[str, str]:
        """Tried between vowels, where voices change a sound least. An unknown name cuts the word short."""
        usual = {ipa: sound.espeak for ipa, sound in SOUNDS.items() if sound.espeak}
        for mark, suffix in (("ː", ":"), ("\u0303", "~")):
            usual |= {ipa + mark: f"{it.espeak}{suffix}" for ipa, it in SOUNDS.items() if it.espeak and it.is_vowel}
        echoes = self._transcribe((f"[[a|{name}|a]]" for name in usual.values()), "--ipa")
        return {
            ipa: name
            for (ipa, name), echo in zip(usual.items(), echoes, strict=False)
            if len(echo) == 3 and plain(echo[1]) in (ipa, *(SOUNDS[ipa].nearest[:1] if ipa in SOUNDS else ()))
        }

    def _names_in(self, words: Sequence[str]) -> dict[str, str]:
        pairs: Counter[tuple[str, str]] = Counter()
        for sounds, names in zip(self._transcribe(words, "--ipa"), self._transcribe(words, "-x"), strict=False):
            names = [name.strip("',%=") for name in names if not name.startswith("_")]
            if len(sounds) == len(names) and "(" not in "".join(names):  # "(en)" marks a word read as foreign
                pairs.update(zip(map(plain, sounds), names, strict=True))
        return dict(pair for pair, _ in reversed(pairs.most_common()))

    def _transcribe(self, lines: Iterable[str], notation: str) -> list[list[str]]:
        done = run_espeak(
            self._language, "".join(f"{line}\n" for line in lines), "-q", notation, "--sep=|", "-s", "450"
        )
        return [re.findall(r"[^|\s]+", line) for line in done.stdout.decode(errors="replace").splitlines()]
