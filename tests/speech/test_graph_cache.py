import pytest

from dialogue.speech import graph_cache
from dialogue.speech.hypotheses import Mode


@pytest.fixture
def compile_graph(tmp_path, monkeypatch):
    """Gives what was written, and whether it had to be compiled."""
    compiled = []

    def write_modes(folder, grammars, pronounce):
        compiled.append(folder)
        (folder / "HCLr.fst").write_text("graph")
        return {Mode.WORD: ["<word>"]}

    def compile_graph(name):
        (folder := tmp_path / name).mkdir()
        assert graph_cache.write_graph(folder, lambda word: []) == {Mode.WORD: ["<word>"]}
        return (folder / "HCLr.fst").read_text(), folder in compiled

    monkeypatch.setattr(graph_cache, "write_modes", write_modes)
    monkeypatch.setattr(graph_cache, "user_cache_path", lambda name: tmp_path / "cache")
    return compile_graph


def test_a_graph_is_compiled_again_only_when_the_grammar_changes(compile_graph, monkeypatch):
    assert [compile_graph("a"), compile_graph("b")] == [("graph", True), ("graph", False)]
    monkeypatch.setattr(graph_cache, "grammar_text", lambda: "edited")
    assert compile_graph("c") == ("graph", True)


def test_a_damaged_cache_is_replaced(compile_graph, tmp_path):
    compile_graph("a")
    (archive,) = (tmp_path / "cache/graphs").iterdir()
    archive.write_bytes(archive.read_bytes().replace(b"graph", b"gruph"))
    assert [compile_graph("b"), compile_graph("c")] == [("graph", True), ("graph", False)]


def test_a_cache_that_cannot_be_written_is_done_without(compile_graph, tmp_path):
    (tmp_path / "cache").write_text("a file in the folder's place")
    assert [compile_graph("a"), compile_graph("b")] == [("graph", True)] * 2
