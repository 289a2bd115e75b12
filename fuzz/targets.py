"""Each target feeds bytes to one family of parsers, and may raise nothing but a SpellnemeError.

A target imports its parsers only when it is built, so that little else is loaded.
"""

import asyncio
import io
import json
import struct
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, cast

from dialogue.errors import SpellnemeError

_ROOT = Path(__file__).resolve().parent.parent


class Target(NamedTuple):
    run: Callable[[bytes], None]
    seeds: list[bytes]


def audio() -> Target:
    """FFmpeg is not ours, and starts a process for each file, so WebM and M4A go only as far as our own checks."""
    import numpy as np
    import soundfile

    from dialogue.audio import containers
    from dialogue.audio.io import Encoding, StreamDecoder, read_audio

    def run(data: bytes) -> None:
        with suppress(SpellnemeError):
            stream = StreamDecoder(list(Encoding)[len(data) % len(Encoding)], 8000)
            assert np.isfinite(np.concatenate([stream.feed(data[:13]), stream.feed(data[13:]), stream.finish()])).all()
        container = containers.recognize_container(data)
        if container is containers.Container.WEBM:
            containers.check_webm_is_whole(data)
        elif container is containers.Container.MP4:
            containers.check_mp4_is_whole(data)
        else:
            assert np.isfinite(read_audio(data)).all()

    def written(format: str, subtype: str | None) -> bytes:
        file = io.BytesIO()
        soundfile.write(file, np.sin(np.arange(128).reshape(-1, 2)) / 2, 8000, format=format, subtype=subtype)
        return file.getvalue()

    kinds = [("WAV", "PCM_16"), ("WAVEX", "FLOAT"), ("WAV", "ULAW"), ("FLAC", None), ("OGG", "OPUS"), ("AIFF", None)]
    webm = b"\x1a\x45\xdf\xa3\x81\0\x18\x53\x80\x67\xff\xa3\x82ab"
    mp4 = b"\0\0\0\x0cftypM4A \0\0\0\x08moov\0\0\0\1mdat" + struct.pack(">Q", 16)
    return Target(run, [*(written(*kind) for kind in kinds), webm, mp4])


def audiosocket() -> Target:
    from dialogue.service.telephone.audiosocket import AudioSocketLine

    async def call(data: bytes) -> None:
        reader = asyncio.StreamReader()
        reader.feed_data(data)
        reader.feed_eof()
        line = AudioSocketLine(reader, cast(asyncio.StreamWriter, None))  # reading writes nothing
        await line.answer()
        while await line.receive() is not None:
            pass

    def run(data: bytes) -> None:
        loop.run_until_complete(call(data))

    def frame(kind: int, payload: bytes) -> bytes:
        return struct.pack(">BH", kind, len(payload)) + payload

    loop = asyncio.new_event_loop()
    opening, sound = frame(0x01, bytes(16)), frame(0x10, bytes(range(160)) * 2)
    return Target(run, [opening + sound + frame(0x03, b"5") + frame(0x00, b""), opening + sound * 12])


def lexicons() -> Target:
    from dialogue.lexicon.formats import FORMATS, read_lexicon, write_lexicon

    def run(data: bytes) -> None:
        with suppress(SpellnemeError):
            read_lexicon(data, english=False, phone_set={"a", "aː", "b"})
        entries = read_lexicon(data, pronounce=lambda _: ("AH0",), on_bad_line=lambda _: None)
        written = write_lexicon(entries, FORMATS[len(data) % len(FORMATS)]).encode()
        try:
            again = read_lexicon(written)
        except SpellnemeError as error:
            raise AssertionError("an export cannot be imported") from error
        assert sorted((e.spelling, e.phones) for e in again) == sorted((e.spelling, e.phones) for e in entries)

    lexeme = '<lexeme><grapheme>a b</grapheme><phoneme prefer="true">{}</phoneme><alias>a b c</alias></lexeme>'
    seeds = [
        ";;; note\nread(2) R EH1 D # weight 0.5\nde_Berg 0.5 D AH0\n",
        "<eps> <eps> sil\nkai kai k_B ay_E\n",
        "Quinn\t0.9\t0.1\t1.0\t1.0\tcʷ ɪ ɲ aj ɾ\n",
        'sep=;\nOurs\nName;IPA;Weight\n"Zoë\n#";ˈzoʊi;50%\nTotal;;\n',
        *(
            f'<lexicon alphabet="{alphabet}" xml:lang="en">{lexeme.format(sound)}</lexicon>'
            for alphabet, sound in [("ipa", "kə.milˈ"), ("x-sampa", '"k{t_h'), ("sapi", "k ae 1 - t")]
        ),
        "<lexicon><lexeme><grapheme>a</grapheme><phoneme>ə</phoneme><!-- spellneme 0.5 AH0 --></lexeme></lexicon>",
    ]
    return Target(run, [seed.encode() for seed in seeds])


def tables() -> Target:
    from dialogue.lexicon.formats import read_word_list
    from dialogue.text.files import read_table
    from dialogue.text.person_names import spoken_forms

    def run(data: bytes) -> None:
        with suppress(SpellnemeError):
            read_table(data)
        for name in read_word_list(data, "list.csv" if len(data) % 2 else "list.txt"):
            assert spoken_forms(name)

    seeds = [
        'Lee Jr., Dr. Ann "Bo"\nAl van der Berg\nTotal: 2\n',
        'Staff\n#,Name,Surname,Company\n1,Ann,Lee,"a\n#b"\n2,,,Acme\n,Total,,3\n',
        "First\tLast\nAnn\tLee\n",
        "BEGIN:VCARD\nVERSION:2.1\nN;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:L=C3=\n=A9;A\\;\nORG:B\nEND:VCARD\n",
        'BEGIN:VCARD\nitem1.FN;A="b":Ann\n Lee\nKIND:group\nEND:VCARD\n',
    ]
    return Target(run, [*(seed.encode() for seed in seeds), seeds[0].encode("utf-16")])


def pronunciations() -> Target:
    from dialogue.phonology.notation import is_arpabet, parse_phones, to_ipa, to_x_sampa
    from dialogue.phonology.phones import strip_stress
    from dialogue.respelling.reading import read_pronunciation
    from dialogue.spellnemes.model import SpellnemeModel
    from dialogue.text.dialects import adapt_ssml
    from dialogue.text.playback import phoneme_ssml

    model = SpellnemeModel.load(None)

    def run(data: bytes) -> None:
        text = data.decode(errors="surrogateescape")
        phones = read_pronunciation(text, model)
        assert phones and is_arpabet(phones) and to_x_sampa(phones)
        assert strip_stress(parse_phones(f"/{to_ipa(phones)}/")) == strip_stress(phones)
        adapt_ssml(f"<speak>{phoneme_ssml(text, phones)}</speak>", "azure")

    seeds = ["SH AH0 V AO1 N", "/ʃəˈvɔːn̩/", "cʷ ɪ ɲ ʎ aj ɾ̃ ɒː", "kə.milˈ‖t͡ʃ", "shə-VAWN", "(MAIR-ee anNE)"]
    return Target(run, [seed.encode() for seed in seeds])


def written_forms() -> Target:
    from types import SimpleNamespace

    from dialogue.text.playback import read_back
    from dialogue.text.tokenize import Script, split_word
    from dialogue.text.words import clean_word

    english = cast(Script, SimpleNamespace(is_english=True, alphabet="abcdefghijklmnopqrstuvwxyz'"))

    def run(data: bytes) -> None:
        text = clean_word(data.decode(errors="surrogateescape"))
        read_back(text)
        assert all(piece.word or piece.readings for piece in split_word(text, english))

    seeds = ["Dr. Zoë St. John III's", "$1,200.50 £2.5M 3kg #1 42nd", "a_b@c-d.co.uk/x", "MyHR IDs, Henry V"]
    return Target(run, [seed.encode() for seed in seeds])


def saved_states() -> Target:
    """Random bytes are seldom deflated JSON, so an input is also read as JSON, and as edits to a real record."""
    from dialogue.resources import GRAMMARS
    from dialogue.session import saving
    from dialogue.session.prompts import Prompts
    from dialogue.session.state import State

    prompts = Prompts((GRAMMARS / "prompts.txt").read_text(encoding="utf-8").splitlines(), "prompts.txt")
    samples = _ROOT / "tests/session/samples"
    texts = [(samples / name).read_bytes() for name in ("state-1.json", "reply-1.json")]
    values: list[Any] = [
        None,
        True,
        -1,
        10**30,
        0.5,
        float("nan"),
        "",
        "x",
        "word",
        "confirm",
        [],
        [[]],
        ["x"],
        {},
        {"x": 1},
    ]

    def places(value: Any) -> Iterator[tuple[Any, Any]]:
        for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
            yield value, key
            yield from places(value[key])

    def edited(text: bytes, edits: bytes) -> bytes:
        record = json.loads(text)
        for place, choice in zip(edits[:6:2], edits[1:6:2], strict=False):
            parent, key = (found := list(places(record)))[place % len(found)]
            parent[key] = json.loads(json.dumps(values[choice % len(values)]))
        return json.dumps(record).encode()

    readers: list[Callable[[bytes], Any]] = [saving.state_from_bytes, saving.reply_from_bytes]

    def run(data: bytes) -> None:
        for text, read in zip(texts, readers, strict=True):
            for saved in (data, b"\1" + zlib.compress(data, 1), b"\1" + zlib.compress(edited(text, data), 1)):
                with suppress(SpellnemeError):
                    saving.to_bytes(record := read(saved))
                    assert not isinstance(record, State) or prompts.for_state(record).text

    return Target(run, [*texts, b"\1" + zlib.compress(texts[0]), b"\0\0", b"[" * 2000])


TARGETS: dict[str, tuple[Callable[[], Target], list[str]]] = {
    "audio": (audio, ["audio.containers", "audio.decoders", "audio.io"]),
    "audiosocket": (audiosocket, ["service.telephone.audiosocket", "service.telephone.codec_check"]),
    "lexicons": (
        lexicons,
        ["text.files", *(f"lexicon.formats.{name}" for name in ("lines", "pls", "tables", "written", "name_tables"))],
    ),
    "tables": (tables, ["text.files", "text.person_names", "lexicon.formats.name_tables", "lexicon.formats.vcard"]),
    "pronunciations": (pronunciations, ["phonology.notation", "respelling.reading", "text.dialects"]),
    "written-forms": (written_forms, ["text.written_forms", "text.tokenize", "text.verbalize", "text.playback"]),
    "saved-states": (saved_states, ["session.saving", "session.state"]),
}
"""Each target's builder, and the modules of `dialogue` whose coverage guides it."""
