from xml.etree import ElementTree

import pytest

from dialogue.errors import InvalidInputError
from dialogue.session.turns import TypedSpelling


@pytest.fixture
def own_prompts(tmp_path, monkeypatch):
    def write(text, encoding="utf-8"):
        (tmp_path / "prompts.txt").write_bytes(text.encode(encoding))
        monkeypatch.setenv("SPELLNEME_PROMPTS", str(tmp_path / "prompts.txt"))

    return write


def test_the_word_is_said_with_its_phones_and_stays_text(dialogue):
    talk = dialogue({}, noun="<b> & {word}")
    assert "".join(ElementTree.fromstring(talk.prompt.ssml).itertext()) == "Please say the <b> & {word}."
    talk.answer(TypedSpelling("a<b>&{noun}"))
    (phoneme,) = ElementTree.fromstring(talk.prompt.ssml)
    assert (phoneme.tag, phoneme.text, phoneme.get("ph").lstrip("ˈ")) == ("phoneme", "a<b>&{noun}", "kæt")
    assert ("K", "AE1", "T") in talk.prompt.parts


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_replaces_only_the_prompts_that_it_has(dialogue, own_prompts, encoding):
    own_prompts("# ours\r\n\r\nword = What’s your {noun}?", encoding)
    talk = dialogue({})
    assert talk.answer() == "What’s your name?"
    assert talk.answer("cancel") == "Okay, cancelled."


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("Say the name", "expected `name = wording`"),
        ("greeting = Hello", "there is no prompt 'greeting'"),
        ("word = Say {word}", "word cannot use {word}"),
        ("confirm = Is it {word}?", "confirm must use {letters}"),
    ],
)
def test_a_bad_line_is_named(dialogue, own_prompts, line, complaint):
    own_prompts(f"\n{line}\n")
    with pytest.raises(InvalidInputError) as raised:
        dialogue({}).answer()
    assert f"prompts.txt, line 2: {complaint}" in str(raised.value)
