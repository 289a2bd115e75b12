import pytest

from dialogue import Entry, InvalidInputError, NotFoundError
from dialogue.proto import lexicons_pb2 as api
from tests.service.rpc.support import refused

SIOBHAN = Entry("Siobhán", ("SH", "AH0", "V", "AO1", "N"))
Upload = api.RegisterDirectoryRequest


def test_a_word_is_learned_used_and_forgotten(client, lexicon):
    assert client.learn("Siobhán", "shuh-VAWN", lexicon=lexicon) == SIOBHAN
    assert client.learn("Siobhán", "SH AH0 V AO1 N", lexicon=lexicon) == SIOBHAN
    assert client.look_up("SIOBHÁN", lexicon=lexicon) == (SIOBHAN,)
    assert client.spell("SH AH0 V AO1 N", lexicon=lexicon).candidates[0].spelling == "Siobhán"
    client.forget("siobhán", lexicon=lexicon)
    with pytest.raises(NotFoundError, match="Siobhán"):
        client.look_up("Siobhán", lexicon=lexicon)
    assert "Siobhán" not in [c.spelling for c in client.spell("SH AH0 V AO1 N", lexicon=lexicon).candidates]


def test_words_are_listed_in_pages_and_erased(client, stubs, lexicon, monkeypatch):
    words = ["Ada", "Bo", "Cy", "Di", "Ed"]
    for word in reversed(words):
        client.learn(word, "EY1", lexicon=lexicon)
    first = stubs.ListWords(api.ListWordsRequest(lexicon=lexicon, page_size=2))
    rest = stubs.ListWords(api.ListWordsRequest(lexicon=lexicon, page_size=5000, page_token=first.next_page_token))
    assert [[entry.spelling for entry in page.entries] for page in (first, rest)] == [words[:2], words[2:]]
    assert not rest.next_page_token

    monkeypatch.setattr("dialogue.client.lexicons.MAX_PAGE_SIZE", 2)
    assert [entry.spelling for entry in client.learned(lexicon=lexicon)] == words
    assert client.erase(lexicon) == 5
    assert not list(client.learned(lexicon=lexicon))


def test_erasing_needs_the_lexicons_name(stubs):
    with refused("INVALID_ARGUMENT", "INVALID_INPUT", "name the lexicon"):
        stubs.EraseLexicon(api.EraseLexiconRequest())


def test_a_tenant_reaches_only_its_own(client, other_tenant, lexicon):
    client.learn("Siobhán", "SH AH0 V AO1 N", lexicon=lexicon)
    client.register_directory(lexicon, ["Jensen"])
    assert not list(other_tenant.learned(lexicon=lexicon))
    assert "Siobhán" not in [c.spelling for c in other_tenant.spell("SH AH0 V AO1 N", lexicon=lexicon).candidates]
    assert other_tenant.erase(lexicon) == 0
    for reach in (
        lambda: other_tenant.look_up("Siobhán", lexicon=lexicon),
        lambda: other_tenant.forget("Siobhán", lexicon=lexicon),
        lambda: other_tenant.correct("Jensen", directory=lexicon),
        lambda: other_tenant.remove_directory(lexicon),
    ):
        with pytest.raises(NotFoundError):
            reach()
    assert client.look_up("Siobhán", lexicon=lexicon) == (SIOBHAN,)


def test_a_directory_is_registered_replaced_and_removed(client, lexicon, monkeypatch):
    monkeypatch.setattr("dialogue.client.lexicons._NAMES_A_MESSAGE", 2)
    assert client.register_directory(lexicon, ["O’Dowd", "van der Berg", "O’Dowd", "Jensen"]) == 3
    assert client.hear(None, keys="536736", directory=lexicon).candidates[0].spelling == "Jensen"
    client.register_directory(lexicon, ["Kensen"])
    assert [c.spelling for c in client.hear(None, keys="536736", directory=lexicon).candidates] == ["Kensen"]
    client.remove_directory(lexicon)
    with pytest.raises(NotFoundError):
        client.hear(None, keys="536736", directory=lexicon)


@pytest.mark.parametrize("announced", [1, 3])
def test_an_upload_that_is_not_whole_changes_nothing(client, stubs, lexicon, announced):
    client.register_directory(lexicon, ["Jensen"])
    header = Upload(header={"directory_id": lexicon, "name_count": announced})
    with refused("INVALID_ARGUMENT", "BAD_MESSAGE", "but 2 came"):
        stubs.RegisterDirectory(iter([header, Upload(names={"names": ["Kensen", "Lensen"]})]))
    with pytest.raises(InvalidInputError):
        client.register_directory(lexicon, ["Kensen", "bad\0name"])
    assert [c.spelling for c in client.hear(None, keys="536736", directory=lexicon).candidates] == ["Jensen"]
