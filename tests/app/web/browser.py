"""The machine's Chromium under Playwright, and the steps that a user takes on the page."""

import contextlib
import re
import shutil

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

WIDE = {"viewport": {"width": 1360, "height": 850}, "reduced_motion": "reduce"}
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
PATIENCE = 60_000  # milliseconds; only a failing test waits this long

expect.set_options(timeout=PATIENCE)


def find_chromium():
    return next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )


@contextlib.contextmanager
def chromium():
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=find_chromium(), args=flags)


@contextlib.contextmanager
def visit(browser, url, refusals=(), **device):
    """A fresh tab. Leaving it fails on any console error and any request to another host.

    Chromium logs each refused request as an error, so those that a test provokes are named in
    `refusals`, by status or network error.
    """
    faults = []

    def on_console(message):
        provoked = message.text.startswith("Failed to load resource") and any(
            str(refusal) in message.text for refusal in refusals
        )
        if message.type == "error" and not provoked:
            faults.append(message.text)

    def on_request(request):
        if not request.url.removeprefix("blob:").startswith((f"{url}/", "data:")):
            faults.append(f"a request to {request.url}")

    with browser.new_context(base_url=url, **(WIDE | device)) as context:
        context.set_default_timeout(PATIENCE)
        context.on("request", on_request)
        context.on("console", on_console)
        context.on("weberror", lambda error: faults.append(error.error.stack))
        yield context.new_page()
    assert not faults, faults


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def region(page, name):
    return page.get_by_role("region", name=name)


def upload(page, name, text):
    """Choose a file on the home page."""
    page.goto("/")
    load(page, "Choose files", text_file(name, text))


def drop(target, name, text):
    files = target.evaluate_handle(
        """(_, [name, text]) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([text], name));
          return transfer;
        }""",
        [name, text],
    )
    target.dispatch_event("drop", {"dataTransfer": files})


def solve(page):
    """Press Solve, wait for the answer and return the job's id."""
    button(page, "Solve").click()
    expect(page.locator(".answer")).to_be_visible()
    return job_id(page)


def job_id(page):
    expect(page).to_have_url(address := re.compile(r"#/jobs/([\w-]+)(?!.*/edit)"))
    return address.search(page.url)[1]


def step(page, title):
    """Open one of the editor's steps, and return it."""
    part = page.get_by_role("region", name=title, exact=True)
    heading = part.get_by_role("heading", level=2).get_by_role("button")
    if heading.get_attribute("aria-expanded") == "false":
        heading.click()
    return part


def tool(page, name):
    page.get_by_role("radio", name=name, exact=True).check()


def find(page, label, query):
    """Type into a search box and take its first match."""
    box = page.get_by_role("combobox", name=label)
    box.fill(query)
    box.press("Enter")


def load(page, name, *files):
    """Press a button that asks for files, and give it these."""
    with page.expect_file_chooser() as chooser:
        button(page, name).click()
    chooser.value.set_files(files)


def text_file(name, text):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": text.encode()}


def tab(page, name):
    page.get_by_role("navigation", name="The answer").get_by_role("link", name=name).click()


def table(page, name):
    """A table's rows, each as its texts by their headings."""
    found = page.get_by_role("table", name=name, exact=True)
    expect(found).to_be_visible()
    head, *rows = found.evaluate(
        "(table) => [...table.rows].map((row) => [...row.cells].map((cell) => cell.textContent))"
    )
    return [dict(zip(head, row, strict=False)) for row in rows]


def draw(page, days=1):
    """Draw a roster and return the locator of its first shift's posts."""
    tab(page, "Roster")
    page.get_by_label("Days").fill(str(days))
    button(page, "Draw the roster").click()
    rows = region(page, "The roster").get_by_role("list").first.get_by_role("listitem")
    expect(rows.first).to_be_visible()
    return rows


def click_map(page, *spots):
    """Click at shares of the map's width and height."""
    canvas = the_map(page)
    box = canvas.bounding_box()
    for x, y in spots:
        canvas.click(position={"x": x * box["width"], "y": y * box["height"]})


def go_to(page, position):
    """Paste coordinates into the map's search, which brings them to the middle."""
    find(page, "Find a street or coordinates", position)
    the_map(page)


def check_accessibility(page):
    if not page.evaluate("'axe' in globalThis"):
        page.evaluate(Axe().axe_script)
    found = page.evaluate(
        """async () => (await axe.run({ resultTypes: ["violations"] })).violations
          .map(({ id, nodes }) => [id, nodes.map((node) => node.html)])"""
    )
    assert not found, found


def download(page, name):
    with page.expect_download() as started:
        button(page, name).click()
    return started.value.path()


def figure(text):
    return float(text.replace(",", ""))


def the_map(page):
    """The map, once it has finished drawing."""
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    canvas = page.get_by_role("application", name="Map")
    expect(canvas).to_have_attribute("aria-busy", "false")
    return canvas


def painted(page, colour):
    """The map's pixels in one of the style sheet's colours: their count and their mean place."""
    return the_map(page).evaluate(
        """(canvas, colour) => {
          const hex = getComputedStyle(canvas).getPropertyValue(`--${colour}`);
          const { width, height } = canvas;
          const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
          const wanted = parseInt(hex.slice(1), 16);
          let [count, x, y] = [0, 0, 0];
          for (let i = 0; i < data.length; i += 4) {
            if (((data[i] << 16) | (data[i + 1] << 8) | data[i + 2]) !== wanted) continue;
            [count, x, y] = [count + 1, x + ((i / 4) % width), y + Math.floor(i / 4 / width)];
          }
          return { count, x: x / count, y: y / count };
        }""",
        colour,
    )
