"""Drives Chromium or Chrome over its debugging pipe, to use a page as a reader would."""

import json
import os
import select
import shutil
import subprocess
import tempfile
from base64 import b64decode
from contextlib import contextmanager

NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome"]
BROWSER = next(filter(None, map(shutil.which, NAMES)), None) if os.name == "posix" else None
FLAGS = """--headless --no-sandbox --disable-gpu --no-first-run --disable-background-networking --disable-extensions
    --disable-component-update --disable-smooth-scrolling --remote-debugging-pipe"""
OFFLINE = "--host-resolver-rules=MAP * ~NOTFOUND"
PATIENCE = 120
TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
# For each row in the chart's view: its name, and whether its bars lie wholly, partly or not at all in view.
ROWS_IN_VIEW = """(() => {
  const chart = document.getElementById("chart"), box = chart.getBoundingClientRect(), rows = [];
  const head = chart.querySelector(".axis .label").getBoundingClientRect(), right = box.left + chart.clientWidth + 2;
  for (let y = head.bottom + 2; y < box.top + chart.clientHeight; y += 29) {
    const row = document.elementFromPoint(box.left + 20, y).closest(".row");
    const bars = [...row.querySelectorAll(".track i")].map((bar) => bar.getBoundingClientRect());
    const inside = bars.filter((bar) => bar.left >= head.right - 1 && bar.right <= right).length;
    const name = row.querySelector(".label").firstChild.textContent;
    rows.push([name, inside === bars.length ? "whole" : inside ? "part" : "blank"]);
  }
  return rows;
})()"""


class Browser:
    def __init__(self, commands, answers, size):
        self._commands, self._answers, self._buffer, self._count, self._session = commands, answers, b"", 0, {}
        self.events = []
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")
        self.call("Performance.enable", timeDomain="threadTicks")
        self.call("Emulation.setFocusEmulationEnabled", enabled=True)
        self.call(
            "Emulation.setDeviceMetricsOverride", width=size[0], height=size[1], deviceScaleFactor=1, mobile=False
        )

    def _receive(self):
        while b"\0" not in self._buffer:
            assert select.select([self._answers], [], [], PATIENCE)[0], "the browser does not answer"
            chunk = os.read(self._answers, 1 << 20)
            assert chunk, "the browser has ended"
            self._buffer += chunk
        text, _, self._buffer = self._buffer.partition(b"\0")
        if "method" in (message := json.loads(text)):
            self.events.append(message)
        return message

    def call(self, method, **parameters):
        self._count += 1
        message = {"id": self._count, "method": method, "params": parameters, **self._session}
        os.write(self._commands, json.dumps(message).encode() + b"\0")
        while (answer := self._receive()).get("id") != self._count:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def open(self, path):
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not self._heard("Page.loadEventFired"):
            self._receive()
        return self.drawn()

    def _heard(self, *methods):
        return [event["params"] for event in self.events if event["method"] in methods]

    @property
    def complaints(self):
        return self._heard("Runtime.exceptionThrown", "Log.entryAdded")

    @property
    def fetched(self):
        return [event["request"]["url"] for event in self._heard("Network.requestWillBeSent")]

    @property
    def busy_seconds(self):
        """The processor time of the page's thread so far."""
        return next(
            one["value"] for one in self.call("Performance.getMetrics")["metrics"] if one["name"] == "TaskDuration"
        )

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def each(self, selector, expression="node.textContent"):
        return self.value(f"[...document.querySelectorAll({json.dumps(selector)})].map((node) => {expression})")

    def drawn(self):
        self.value(TWO_FRAMES)
        return self

    def click(self, selector):
        box = self.value(f"document.querySelector({json.dumps(selector)}).getBoundingClientRect().toJSON()")
        at = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2, "button": "left", "clickCount": 1}
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, **at)
        return self.drawn()

    def press(self, key):
        self.call("Input.dispatchKeyEvent", type="keyDown", key=key)
        return self.drawn()

    def set(self, name, text):
        """Fill a field, or pick an option."""
        self.value(
            f"{{const field = document.getElementById({json.dumps(name)}); field.value = {json.dumps(text)};"
            "field.dispatchEvent(new Event(field.options ? 'change' : 'input'))}"
        )
        return self.drawn()

    def scroll_to(self, share):
        self.value(
            f"{{const chart = document.getElementById('chart'); chart.scrollTop = {share} * chart.scrollHeight}}"
        )
        return self.drawn()

    @property
    def rows_in_view(self):
        return dict(self.value(ROWS_IN_VIEW))

    def screenshot(self, path):
        path.write_bytes(b64decode(self.call("Page.captureScreenshot")["data"]))


@contextmanager
def browsing(size=(1280, 800)):
    (theirs_in, commands), (answers, theirs_out) = os.pipe(), os.pipe()

    def hand_over():
        """The browser reads descriptor 3 and writes 4."""
        import fcntl

        spare = [fcntl.fcntl(end, fcntl.F_DUPFD, 10) for end in (theirs_in, theirs_out)]
        os.dup2(spare[0], 3)
        os.dup2(spare[1], 4)

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        words = [BROWSER, *FLAGS.split(), OFFLINE, f"--user-data-dir={folder}"]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(words, preexec_fn=hand_over, close_fds=False, **quiet) as process:
            os.close(theirs_in)
            os.close(theirs_out)
            try:
                yield Browser(commands, answers, size)
            finally:
                process.terminate()
                os.close(commands)
                os.close(answers)
