import pytest

from dialogue.bootstrap import sources
from dialogue.errors import LimitExceededError


@pytest.mark.parametrize(("option", "phones"), [("words", ""), ("unverified", "\tK AE1 T"), ("seed", "\tK AE1 T")])
def test_a_file_with_too_many_words_is_refused_by_name(tmp_path, monkeypatch, option, phones):
    monkeypatch.setattr(sources, "MAX_WORDS", 2)
    path = tmp_path / "long.txt"
    path.write_text("".join(f"{word}{phones}\n" for word in ("cat", "kat", "catt")))
    with pytest.raises(LimitExceededError, match=r"long\.txt.*limit of 2"):
        sources.Sources(**{option: path}).read({}, english=True)
