"""How smooth the web page's map is on a city, beside a town."""

import tempfile
import time

import numpy as np

from benchmarks.games import streets
from benchmarks.timing import header, row
from tests.app.web.browser import chromium, find_chromium, the_map, visit
from tests.harness import Service

RECORD_FRAMES = """() => {
  globalThis.frameTimes = [];
  const record = () => frameTimes.push(performance.now()) && requestAnimationFrame(record);
  record();
}"""


def measure(page, job):
    """Seconds until the map is drawn, then each frame's milliseconds in a drag and a zoom."""
    start = time.perf_counter()
    page.goto(f"/#/jobs/{job['id']}")
    page.locator(".answer").wait_for()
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
    header("Edges", "Map drawn, s", "Median frame, ms", "95th percentile, ms", "Its ratio")
    with tempfile.TemporaryDirectory() as folder, Service(folder) as service, chromium() as browser:
        town = None
        for edges in (500, 50_000):
            game = streets(edges, seed=1, sources=10, targets=20, resources=8)
            job = service.solve({"game": game, "solver": {"time_limit": 3}})
            with visit(browser, service.url) as page:
                opened, frames = measure(page, job)
            median, slow = np.percentile(frames, [50, 95])
            town = town or slow
            row(f"{edges:,}", f"{opened:.1f}", f"{median:.1f}", f"{slow:.1f}", f"{slow / town:.2f}")
