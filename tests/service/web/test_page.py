"""Both views, in a browser."""

import pytest

from dialogue.audio.io import RATE, read_audio
from dialogue.bootstrap.project import Project
from dialogue.bootstrap.records import ProjectSettings
from dialogue.bootstrap.seed_model import SeedModel
from dialogue.bootstrap.sources import Sources
from dialogue.bootstrap.starting import start_project
from dialogue.lexicon.entry import LexiconId
from dialogue.service.admission import AdmissionControl
from tests.fixtures.toy_language import new_project, words
from tests.service.web.browser import BACKSPACE, DOWN, ENTER, ESCAPE, LEFT

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def open_review(browser, serve, tmp_path):
    def open_with(waiting, seed=(), **settings):
        page = serve(new_project(tmp_path / "toy.project", waiting, seed, in_order=True, **settings))
        browser.driver.get(page.url)
        browser.sees("#word", waiting[0])
        return page

    return open_with


def dictionary(page):
    ledger = page.desk.review.ledger
    return [(it.spelling, " ".join(it.phones)) for it in ledger.entries() if it.spelling in ledger.decisions]


def test_review_by_keyboard_alone(browser, open_review):
    page = open_review(["tamo", "cilam", "mact", "lolu", "pim"], words(40), language="it")
    assert browser.text("#sounds button") == "t a m o"
    browser.press(" ")
    browser.wait(lambda: browser.value("played"))
    played = browser.value("played")
    browser.press(ENTER)
    browser.sees("#word", "cilam")
    browser.wait(lambda: browser.value("played") > played)
    browser.sees("#announcement", "tamo: saved. cilam:")

    browser.press("c")
    browser.sees("#palette", "ʃ")
    assert browser.unnamed_controls() == []
    browser.press(LEFT, BACKSPACE, DOWN, DOWN, ENTER, "sh ")
    assert browser.text("#sounds button").endswith("i l e ʃ m")
    corrected = browser.text("#sounds button")
    browser.press(ENTER)
    browser.sees("#word", "mact")

    first, second = browser.text("#sounds button"), browser.text(".offer:nth-child(2) .phones")
    browser.press("a", "2", ENTER)
    browser.sees("#word", "lolu")
    browser.press("w")
    browser.sees("#word", "pim")
    browser.press("z")
    browser.sees("#word", "lolu")
    browser.press("u")
    browser.sees("#word", "pim")
    browser.press(ENTER)
    browser.wait(lambda: browser.value("!finished.hidden"))
    assert browser.text("#aside") == "lolu"

    browser.press("s")
    browser.wait(lambda: browser.value("finished.hidden"))
    assert (browser.text("#occasion"), browser.text("#word")) == ("A second look", "lolu")
    browser.press(ESCAPE)
    browser.wait(lambda: browser.value("!finished.hidden"))
    assert dictionary(page) == [
        *(("tamo", "t a m o"), ("cilam", corrected), ("mact", first), ("mact", second), ("pim", "p i m"))
    ]
    assert "after 5 words" in browser.value("document.getElementById('accuracy-curve').ariaLabel")


def test_on_a_phone_with_markup_for_a_word(browser, open_review):
    browser.resize(340, 700)
    page = open_review([MARKUP, "東京", "m" * 100])
    browser.sees("#sound-note", "no voice; record")
    browser.click("#unsure")
    browser.sees("#occasion", "Nothing to go on")
    browser.sees("#palette", "ʃ")
    for option in ("#sound-0", "#sound-1"):
        browser.click(option)
    browser.click("#sounds button")
    browser.click("#sound-3")
    assert not browser.scrolls_sideways()
    browser.click("#right")
    browser.sees("#word", "mmm")
    assert dictionary(page) == [("東京", "o e")]
    assert (browser.text("#aside"), browser.value("document.querySelectorAll('main img').length")) == (MARKUP, 0)
    assert not browser.scrolls_sideways()


def test_a_verdict_from_a_stale_window_is_not_saved(browser, open_review):
    page = open_review(["tam", "pim"])
    page.desk.review.accept("tam", [("a",)])
    browser.press(ENTER)
    browser.sees("#problem", "another window")
    browser.sees("#word", "pim")
    assert dictionary(page) == [("tam", "a")]


def test_recording_a_phone(browser, open_review):
    page = open_review(["a"])
    browser.click("#open-recordings")
    browser.sees("#recording-list", "Record")
    browser.click("[aria-label='Record a']")
    browser.sees("#recording-note", "Recorded a")
    browser.wait(lambda: browser.value("played"))
    with Project(page.desk.review.project.path) as project:
        assert 0.1 < len(read_audio(project.recordings()["a"])) / RATE < 1.2


def test_english_names_behind_an_api_key(browser, serve, engine, tmp_path):
    (tmp_path / "names").write_text("Camille\n")
    project = start_project(tmp_path / "p", Sources(words=tmp_path / "names"), ProjectSettings())
    browser.driver.get(
        serve(project, seed_model=SeedModel(engine), admission=AdmissionControl({"right-key": "acme"})).url
    )
    browser.wait(lambda: browser.value("document.activeElement.id") == "api-key")
    browser.press("right-ke", ENTER)
    browser.sees("#problem", "not one of this server's")
    browser.press("y", ENTER)
    browser.sees("#word", "Camille")
    assert browser.text("#sounds button") == "K AH0 M IY1 L"
    assert "MEEL" in browser.text("#reading")
    browser.click("#sounds [data-example='about']")
    browser.sees("#palette", "happy")
    browser.click("#stress [value='1']")
    assert browser.text("#sounds button") == "K AH1 M IY1 L"
    assert browser.value("palette.children.length") == 39
    browser.click("#find-sound")
    browser.press("cat ", "iy0 ")
    assert browser.text("#sounds button") == "K AE1 IY0 M IY1 L"
    browser.click("#to-try")
    browser.sees("#transcript", "Please say the name")


def test_dialogue_by_microphone_and_keypad(browser, serve, engine, recordings):
    page = serve()
    browser.driver.get(page.url)
    browser.sees("#transcript", "Please say the name")
    browser.will_say(read_audio(recordings / "camille.wav"), RATE)
    browser.press(ENTER)
    browser.sees(".answered", "-")  # a respelling, such as kuh-MEEL
    assert "camille" in browser.text("#candidates b").lower().split()
    assert "0%" not in browser.text("#candidates").split()
    browser.sees("#transcript", "I didn't hear anything")  # so it listened again, unbidden
    assert browser.text("#speak") == "Speak"
    second = browser.text("#candidates li:nth-child(2) b")
    browser.click("#candidates li:nth-child(2) button")
    browser.sees("#transcript", f"You: {second} Spellneme: I have {second},")
    assert browser.text("#answers button") == "Yes No"
    browser.click("#answers :last-child")
    browser.sees("#transcript", "You: no Spellneme: Sorry")

    browser.click("#restart")
    browser.wait(lambda: browser.text("#transcript") == "Spellneme: Please say the name.")
    browser.click("#typed")
    browser.press("Camille", ENTER)
    browser.sees("#transcript", "Is that right?")
    assert "MEEL" in browser.text("#candidates")
    assert browser.text("#parse b").replace(" ", "") == "camille"
    assert "IY1" in browser.text("#parse .stressed")
    assert browser.unnamed_controls() == []
    browser.resize(340, 700)
    assert not browser.scrolls_sideways()
    browser.click("[data-digit='1']")
    browser.sees("#transcript", "I'll remember")
    assert [entry.spelling for entry in engine.words.store.entries(LexiconId(page.lexicon))] == ["Camille"]
    assert browser.value("played") > 0

    browser.click("#kinds [value='code']")
    browser.sees("#transcript", "the code")
    browser.click("#pattern")
    browser.press("(", ENTER)
    browser.sees("#problem", "The pattern must be")
    assert browser.unnamed_controls() == []
