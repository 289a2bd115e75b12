"""Headless Chromium, used as a person would use it."""

import shutil
import time

ENTER, ESCAPE, BACKSPACE, TAB, LEFT, DOWN = "\ue007", "\ue00c", "\ue003", "\ue004", "\ue012", "\ue015"

_SWITCHES = (
    *("--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--mute-audio"),
    *("--disable-background-networking", "--disable-component-update"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    *("--use-fake-ui-for-media-stream", "--use-fake-device-for-media-stream"),
)
_COUNT_SOUNDS = """
    window.played = 0;
    const play = HTMLMediaElement.prototype.play;
    HTMLMediaElement.prototype.play = function () { return play.call(this).then(() => { window.played++; }); };
"""
_SAY = """
    const [samples, rate] = arguments;
    AudioContext.prototype.createMediaStreamSource = function () {
        const buffer = this.createBuffer(1, samples.length, rate);
        buffer.copyToChannel(Float32Array.from(samples), 0);
        const source = new AudioBufferSourceNode(this, { buffer });
        source.start();
        // An input that has ended yields no samples at all, where a microphone yields silence.
        const [microphone, silence] = [new GainNode(this), new ConstantSourceNode(this, { offset: 0 })];
        silence.start();
        for (const node of [source, silence]) node.connect(microphone);
        return microphone;
    };
"""
_CONTROLS = {"button", "textbox", "combobox", "listbox", "option", "link", "image", "progressbar", "radio", "checkbox"}


class Browser:
    def __init__(self, microphone):
        from selenium import webdriver

        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for switch in (*_SWITCHES, f"--use-file-for-fake-audio-capture={microphone}%noloop"):
            options.add_argument(switch)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver = webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))
        self.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": _COUNT_SOUNDS})
        self._chain = webdriver.ActionChains

    def resize(self, width, height):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def will_say(self, samples, rate):
        """When the microphone opens. Chromium's fake device runs by the clock, and drops sound on a busy machine."""
        self.driver.execute_script(_SAY, samples.tolist(), rate)

    def press(self, *keys):
        self._chain(self.driver).send_keys(*keys).perform()

    def click(self, selector):
        from selenium.common import StaleElementReferenceException

        def clicked():
            try:
                self.driver.find_element("css selector", selector).click()
            except StaleElementReferenceException:  # the page redrew it between finding and clicking
                return False
            return True

        self.wait(clicked)

    def value(self, expression):
        return self.driver.execute_script(f"return {expression}")

    def text(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((it) => it.innerText).join(' ')"
        return " ".join(self.driver.execute_script(script, selector).split())

    def wait(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, f"the page stayed at: {self.text('body')}"
            time.sleep(0.2)

    def sees(self, selector, text):
        self.wait(lambda: text in self.text(selector))

    def unnamed_controls(self):
        """Those that a screen reader would meet without a label."""
        nodes = self.driver.execute_cdp_cmd("Accessibility.getFullAXTree", {})["nodes"]
        controls = [node for node in nodes if not node["ignored"] and node["role"]["value"] in _CONTROLS]
        assert controls
        return [node["role"]["value"] for node in controls if not node["name"]["value"].strip()]

    def scrolls_sideways(self):
        return self.value("document.documentElement.scrollWidth > innerWidth")

    def script_faults(self):
        """Exceptions and breaches of the content security policy. A refused request is not the page's fault."""
        log = self.driver.get_log("browser")
        return [line["message"] for line in log if line["level"] == "SEVERE" and line["source"] != "network"]
