import pytest

from dialogue.errors import InvalidInputError
from dialogue.transliteration.channel import ScriptChannel
from dialogue.transliteration.scripts import check_transliterations, script_of, symbols_of


@pytest.mark.parametrize(
    ("tag", "text", "symbols"),
    [
        ("ru", "Джо\u0301нс!", "д ж о н с"),
        ("JA", "ジョーンズ", "Z I yo ー N Z U"),
        ("ja-JP", "ｼﾞｮｰﾝｽﾞ", "Z I yo ー N Z U"),
        ("ja", "じょーんず", "Z I yo ー N Z U"),
        ("ko", "앤", "\u1162 \u11ab"),
        ("zh_TW", "倫敦", "l u n d u n"),
        ("zh-Hans", "伦敦", "l u n d u n"),
        ("he", "דָן", "ד ן"),
        ("ar", "لـندن", "ل ن د ن"),
        ("und-cyrl", "Jones", ""),
    ],
)
def test_symbols(tag, text, symbols):
    assert symbols_of(text, script_of(tag)) == tuple(symbols.split())


@pytest.mark.parametrize(
    ("also", "message"),
    [
        ({"xx": "Джонс"}, r"unknown language 'xx'; the known ones are ar, .*ja, .*ru, .*zh"),
        ({"und-Latn": "a"}, "unknown language"),
        ({"ru": " "}, "empty"),
        ({"ru": "а" * 101}, "over the limit"),
    ],
)
def test_bad_transliterations(also, message):
    with pytest.raises(InvalidInputError, match=message):
        check_transliterations(also)


def test_a_channel_learns_chunks_and_tells_names_apart():
    pairs = [("ax", "акс"), ("xa", "кса"), ("ab", "аб"), ("ba", "ба"), ("bah", "ба"), ("xb", "ксб")] * 5
    channel = ScriptChannel.train((tuple(latin), tuple(cyrillic)) for latin, cyrillic in pairs)
    aligned = channel.align(tuple("bax"), tuple("бакс"))
    assert aligned.chunks == (("б",), ("а",), ("к", "с"))
    assert aligned.score > 0 > channel.align(tuple("bax"), tuple("скаб")).score
    assert channel.align(tuple("a"), tuple("бакс")) is None
    sources = [tuple("bax"), tuple("ab"), tuple("bahxq")]
    expected = [channel.align(source, tuple("бакс")).score for source in sources]
    assert channel.scores([*sources, ("a",)], tuple("бакс")) == pytest.approx([*expected, float("-inf")])
