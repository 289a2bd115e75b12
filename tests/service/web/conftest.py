import asyncio
import shutil
import threading
import uuid
from contextlib import AsyncExitStack
from types import SimpleNamespace

import numpy as np
import pytest

from dialogue.audio.io import RATE, read_audio, resample, to_wav
from dialogue.service.admission import AdmissionControl
from dialogue.service.web.review_desk import ReviewDesk
from dialogue.service.web.server import start_page
from tests.service.web.browser import Browser


@pytest.fixture
def serve(engine, monkeypatch):
    """Starts the page on a free loopback port, with the review view if it is given a project."""
    monkeypatch.setenv("SPELLNEME_VOICE", "espeak")
    loop, stack = asyncio.new_event_loop(), AsyncExitStack()
    thread = threading.Thread(target=loop.run_forever)
    thread.start()

    def start(project=None, *, seed_model=None, admission=None):
        lexicon, desk = uuid.uuid4().hex, None
        if project:
            desk = ReviewDesk(stack.enter_context(project), seed_model)
        page = start_page(engine, lexicon, desk, admission or AdmissionControl(), "127.0.0.1", 0)
        url = asyncio.run_coroutine_threadsafe(stack.enter_async_context(page), loop).result()
        return SimpleNamespace(url=url, lexicon=lexicon, desk=desk)

    yield start
    asyncio.run_coroutine_threadsafe(stack.aclose(), loop).result()
    loop.call_soon_threadsafe(loop.stop)
    thread.join()
    loop.close()


@pytest.fixture(scope="session")
def chromium(tmp_path_factory, recordings):
    """Its microphone says "Camille", in a synthetic voice."""
    pytest.importorskip("selenium")
    for program in ("chromium", "chromedriver", "espeak-ng"):
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")
    word = read_audio(recordings / "camille.wav")
    samples = np.concatenate([np.zeros(RATE // 2, np.float32), word, np.zeros(3 * RATE, np.float32)])
    microphone = tmp_path_factory.mktemp("microphone") / "camille.wav"
    microphone.write_bytes(to_wav(resample(samples, RATE, 48000), 48000))
    browser = Browser(microphone)
    yield browser
    browser.driver.quit()


@pytest.fixture
def browser(chromium, serve):
    chromium.resize(1100, 800)
    yield chromium
    faults = chromium.script_faults()
    chromium.driver.get("about:blank")
    assert faults == []
