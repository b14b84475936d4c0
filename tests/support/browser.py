"""A headless browser, for the tests of the page and for its benchmark."""

import os
import shutil
from base64 import b64decode
from contextlib import contextmanager

BROWSERS = "chromium", "chromium-browser", "google-chrome"
_QUIET = ["--disable-background-networking", "--disable-quic", "--disable-gpu"]

# The middle of the pixels that have one of the style's colours, or null.
CENTRE = """(name) => {
  const canvas = document.querySelector("canvas");
  const { width, height } = canvas;
  canvas.style.color = `var(${name})`;
  const [r, g, b] = getComputedStyle(canvas).color.match(/[0-9]+/g).map(Number);
  const copy = new OffscreenCanvas(width, height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  const { data } = copy.getImageData(0, 0, width, height);
  let [x, y, n] = [0, 0, 0];
  for (let i = 0; i < width * height; i++) {
    if (data[4 * i] === r && data[4 * i + 1] === g && data[4 * i + 2] === b) {
      [x, y, n] = [x + (i % width), y + Math.floor(i / width), n + 1];
    }
  }
  return n ? [x / n, y / n] : null;
}"""

# The name and the bytes of the file that an item of the menu offers.
SAVED = """(kind) => new Promise((resolve) => {
  URL.createObjectURL = (blob) => {
    blob.bytes().then((bytes) => resolve([FILES[kind][1], bytes.toBase64()]));
    return "#";
  };
  HTMLAnchorElement.prototype.click = () => {};
  part(`save-${kind}`).click();
})"""


def find_browser():
    found = filter(None, map(shutil.which, BROWSERS))
    return os.environ.get("STRONGBRIDGE_BROWSER") or next(found, None)


def is_firefox():
    return "firefox" in (find_browser() or "")


@contextmanager
def launched():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        plain = os.environ | {"LD_PRELOAD": ""}  # the sanitizers stop Chromium
        options = {"executable_path": shutil.which(find_browser()), "env": plain}
        if is_firefox():  # Mozilla's own build, by WebDriver BiDi
            browser = playwright.firefox.launch(channel="moz-firefox", **options)
        else:
            browser = playwright.chromium.launch(args=_QUIET, **options)
        yield browser
        browser.close()


def settle(page):
    """Wait for the answer, and until the picture is painted."""
    page.evaluate("""async () => {
      const { viewer } = app.picture;
      const moves = () => ["x", "y", "scale"].some(
        (key) => viewer.view?.[key] !== viewer.painter?.view[key]);
      do await new Promise(requestAnimationFrame);
      while (document.body.hasAttribute("aria-busy") || moves());
    }""")
    return page


def open_page(page, address, width=1280, theme="light"):
    page.set_viewport_size({"width": width, "height": 800})
    page.emulate_media(color_scheme=theme)
    page.goto(address)
    return settle(page)


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
        settle(page)


def click(page, selector):
    page.locator(selector).first.click()
    settle(page)


def search(page, text):
    page.fill("#search", text)
    settle(page)


def names(page):
    return page.locator("tbody .name").all_text_contents()


def column(page, number):
    return page.locator(f"tbody td:nth-child({number})").all_text_contents()


def chosen(page):
    """Return the name of the marked row, which must be in view."""
    row = page.locator("tr[aria-current]")
    box, frame = row.bounding_box(), page.locator("#scroller").bounding_box()
    assert 0 <= box["y"] - frame["y"] <= frame["height"] - box["height"] + 2
    return row.locator(".name").inner_text()


def centre(page, colour):
    return settle(page).evaluate(CENTRE, f"--{colour}")


def pixel_of(page, *vertices):
    """Return where the middle of some vertices is in the window."""
    return page.evaluate(
        """(names) => {
          const { painter, canvas } = app.picture.viewer;
          const dots = [...painter.figure.dots.values()];
          const found = names.map((name) => dots.find((dot) => dot.name === name));
          const mean = (axis) => sum(found.map((dot) => dot[axis])) / found.length;
          const [x, y] = painter.pixels([mean("x"), mean("y")]);
          const { left, top } = canvas.getBoundingClientRect();
          return [left + x, top + y];
        }""",
        [*map(str, vertices)],
    )


def click_on(page, *vertices):
    page.mouse.click(*pixel_of(page, *vertices))
    settle(page)


def said(page):
    """Return all that the page says of the chosen row, in one line."""
    return " ".join(page.inner_text("#detail [aria-live]").split())


def download(page, kind, folder):
    click(page, "#save summary")
    if is_firefox():  # whose downloads Playwright does not see
        name, data = page.evaluate(SAVED, kind)
        (file := folder / name).write_bytes(b64decode(data))
        return file
    with page.expect_download() as started:
        page.click(f"#save-{kind}")
    started.value.save_as(file := folder / started.value.suggested_filename)
    return file


def fits(page):
    boxes = "html", "#scroller", "#picture", "#detail"
    return all(
        page.locator(b).evaluate("(e) => e.scrollWidth <= e.clientWidth") for b in boxes
    )
