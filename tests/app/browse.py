"""Opens a report in headless Chromium, uses its first map and table with the mouse, and prints what happened as JSON."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

FLAGS = [
    "--headless",
    "--no-sandbox",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--window-size=1000,900",
    "--remote-debugging-pipe",
]


class Browser:
    def __init__(self, profile):
        command = ["bash", "-c", 'exec chromium "$@" 3<&0 4>&1 >/dev/null', "-", *FLAGS, f"--user-data-dir={profile}"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.unread = b""
        self.events = []
        self.count = 0
        self.session = {}
        target = self.ask("Target.createTarget", url="about:blank")
        self.session = self.ask("Target.attachToTarget", flatten=True, **target)

    def next_message(self):
        while b"\0" not in self.unread:
            self.unread += os.read(self.process.stdout.fileno(), 1 << 20) or sys.exit("Chromium has gone.")
        text, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(text))
        return self.events[-1]

    def ask(self, method, **params):
        self.count += 1
        message = {"id": self.count, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        while (answer := self.next_message()).get("id") != self.count:
            pass
        return answer["result"]

    def value(self, script):
        return self.ask("Runtime.evaluate", expression=script, returnByValue=True, awaitPromise=True)["result"].get("value")

    def told(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def centre(self, selector):
        box = self.value(f"""{{const part = document.querySelector("{selector}");
            part.scrollIntoView({{block: "center"}}); part.getBoundingClientRect().toJSON()}}""")
        return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}

    def mouse(self, kind, place, **more):
        self.ask("Input.dispatchMouseEvent", type=kind, **place, **more)
        self.value("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def click(self, selector):
        place = self.centre(selector)
        for kind in ("mousePressed", "mouseReleased"):
            self.mouse(kind, place, button="left", clickCount=1)


def use(browser, report):
    for domain in ("Page", "Runtime", "Log", "Network"):
        browser.ask(f"{domain}.enable")
    browser.ask("Page.navigate", url=report.as_uri())
    while not browser.told("Page.loadEventFired"):
        browser.next_message()

    scale = "Number(document.querySelector('.map').dataset.scale)"
    before = browser.value(scale)
    browser.click(".map .leaflet-control-zoom-in")
    seen = {"zoom": browser.value(scale) / before, "values": []}
    middle = browser.centre(".map")
    for step in range(-5, 6):
        browser.mouse("mouseMoved", {"x": middle["x"] + 20 * step, "y": middle["y"]})
        seen["values"] += browser.value("[...document.querySelectorAll('.value:not([hidden])')].map(v => v.textContent)")

    seen["sorted"] = []
    for _ in range(2):
        browser.click(".sortable th:nth-child(4)")
        seen["sorted"].append(browser.value("document.querySelector('.sortable td').textContent"))
    seen["text"] = browser.value("document.body.innerText")
    addresses = [event["request"]["url"] for event in browser.told("Network.requestWillBeSent")]
    seen["requests"] = [url for url in addresses if not url.startswith("data:") and url != report.as_uri()]
    complaints = ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded")
    seen["errors"] = [event for method in complaints for event in browser.told(method)]
    return seen


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        chromium = Browser(folder)
        try:
            print(json.dumps(use(chromium, Path(sys.argv[1]).resolve())))
        finally:
            chromium.process.terminate()
            chromium.process.wait()
