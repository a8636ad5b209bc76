"""How smooth the web page's map is on a city, beside a town."""

import tempfile
import time

import numpy as np

from benchmarks.games import streets
from benchmarks.timing import header, row
from tests.app.web.browser import chromium, find_chromium, the_map, visit
from tests.harness import Service

# The end of each screen's address, and what shows that it is there. The editor has a tool in hand.
SCREENS = {"Answer": ("", ".answer"), "Editor": ("/edit/compare", ".map-tools")}
RECORD_FRAMES = """() => {
  globalThis.frameTimes = [];
  const record = () => frameTimes.push(performance.now()) && requestAnimationFrame(record);
  record();
}"""


def measure(page, address, ready):
    """Seconds until the map is drawn, then each frame's milliseconds in a drag and a zoom."""
    start = time.perf_counter()
    page.goto(address)
    page.locator(ready).wait_for()
    canvas = the_map(page)
    opened = time.perf_counter() - start
    canvas.hover()
    page.evaluate(RECORD_FRAMES)
    page.mouse.down()
    page.mouse.move(700, 550, steps=100)
    page.mouse.up()
    for turn in [-60] * 40 + [60] * 40:
        page.mouse.wheel(0, turn)
    the_map(page)
    return opened, np.diff(page.evaluate("frameTimes"))


def main():
    if not find_chromium():
        print("The web page's benchmark needs chromium on PATH.")
        return
    header("Screen", "Edges", "Drawn, s", "Median frame, ms", "95th percentile, ms", "Its ratio")
    with tempfile.TemporaryDirectory() as folder, Service(folder) as service, chromium() as browser:
        town = {}
        for edges in (500, 50_000):
            game = streets(edges, seed=1, sources=10, targets=20, resources=8)
            job = service.solve({"game": game, "solver": {"time_limit": 3}})
            for screen, (ending, ready) in SCREENS.items():
                with visit(browser, service.url) as page:
                    opened, frames = measure(page, f"/#/jobs/{job['id']}{ending}", ready)
                median, slow = np.percentile(frames, [50, 95])
                ratio = slow / town.setdefault(screen, slow)
                times = (f"{time:.1f}" for time in (opened, median, slow))
                row(screen, f"{edges:,}", *times, f"{ratio:.2f}")
