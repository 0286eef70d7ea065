"""How soon the explorer follows a change, in Chromium. Run alone, it takes the README's picture."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from serving import explorer

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium")
# Milliseconds from a keystroke until the figures, and then the charts, are on the page.
_TIMED_CHANGE = """async (text) => {
    const input = document.getElementById("design.alpha"), started = performance.now();
    const changed = (id) => new Promise((done, fail) => {
        setTimeout(() => fail(document.getElementById("errors").textContent), 30000);
        const watcher = new MutationObserver(() => {
            watcher.disconnect();
            queueMicrotask(() => done(performance.now() - started));
        });
        watcher.observe(document.getElementById(id), { childList: true });
    });
    const times = Promise.all([changed("answer"), changed("charts")]);
    input.value = text;
    input.dispatchEvent(new Event("input", { bubbles: true }));
    return times;
}"""


@contextmanager
def exploring() -> Iterator[Page]:
    with (
        tempfile.TemporaryDirectory() as folder,
        explorer(Path(folder)) as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.goto(server.address)
        _settle(page)
        yield page


def change_seconds(page: Page, template: str) -> list[list[float]]:
    """For each of 15 new values of alpha: until the answer, and until the charts."""
    page.select_option("#start", f"{template}.yaml")
    times = []
    for step in range(15):
        _settle(page)
        times.append([each / 1000 for each in page.evaluate(_TIMED_CHANGE, f"0.03{step:02}1")])
    return times


def _settle(page: Page) -> None:
    page.wait_for_selector("#results[aria-busy=false]", timeout=120_000)


if __name__ == "__main__":
    with exploring() as shown:
        shown.click("#simulate")
        shown.wait_for_selector("#job", state="hidden", timeout=120_000)
        shown.locator(".u-over").nth(1).hover(position={"x": 95, "y": 60})
        shown.screenshot(path=sys.argv[1])
