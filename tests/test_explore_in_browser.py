"""The page of `explore`, used in headless Chromium as a person would."""

import json
import threading
import time
from urllib.parse import parse_qs, quote, urljoin, urlsplit

import pytest
from browser import (
    centre,
    chosen,
    click,
    click_on,
    fits,
    names,
    open_page,
    pixel_of,
    press,
    search,
    settle,
)
from command import COORDINATES, EXAMPLES, TOWN, answer, run
from pages import explorer_of, question_of, serving, streets

from strongbridge.page import explorer

pytest.importorskip("uvicorn")

MAP = TOWN, "--coordinates", COORDINATES


@pytest.fixture(scope="module")
def town():
    with serving(explorer_of(*MAP)) as address:
        yield address


@pytest.fixture
def show(browser):
    """Opens an address in a new tab, which must raise nothing and ask nobody else."""
    context, problems = browser.new_context(), []

    def show(address, **window):
        page, own = context.new_page(), urljoin(address, "/")
        page.on("pageerror", problems.append)
        page.on("request", lambda r: r.url.startswith(own) or problems.append(r))
        return open_page(page, address, **window)

    yield show
    context.close()
    assert not problems


def steps_of(page):
    fields = parse_qs(urlsplit(page.evaluate("location.href")).fragment)
    return json.loads(fields.get("steps", ["[]"])[0])


def test_close_undo_redo_and_two_tabs(show, town):
    page, other = show(town), show(town)
    page.bring_to_front()
    click(page, "#tool-close")
    click_on(page, "Tannery", "Causeway")
    click_on(page, "School")
    both = "--edge", "Tannery", "Causeway", "--edge", "Causeway", "Tannery"
    record = answer("what-if", TOWN, *both, "--vertex", "School")
    said = page.inner_text("#effect")
    assert said.startswith(f"{record['cut_off']} vertices are cut off.")
    assert f"{record['lost_pairs']} pairs" in said
    assert centre(page, "closed") and centre(page, "cut")
    rows, steps = names(page), steps_of(page)
    press(page, "Control+z")
    assert steps_of(page) == steps[:1]
    click(page, "#redo")
    page.reload()
    assert names(settle(page)) == rows and page.inner_text("#effect") == said
    click(page, "#undo")
    click(page, "#tool-close")
    click_on(page, "Tannery", "Causeway")  # opens it again
    assert not steps_of(page) and page.is_hidden("#scenario")
    other.bring_to_front()
    click(other, "tbody tr:nth-child(2)")
    assert chosen(other) == "Causeway ↔ Quay" and other.is_hidden("#scenario")


def test_every_tool(show, town):
    page = show(town)
    click(page, "#tool-two-way")
    click_on(page, "Park", "Hill Foot")
    assert "two-way already" in page.inner_text("#problem") and not steps_of(page)
    click_on(page, "Library", "Bridge End")
    click(page, "#tool-link")
    click_on(page, "Lighthouse")
    click_on(page, "Mill")
    assert "better off" in page.inner_text("#effect") and centre(page, "better")
    click(page, "#tool-area")
    x, y = pixel_of(page, "Observatory")
    for dx, dy in (-20, -15), (20, -15), (0, 20), (-20, -15):
        page.mouse.click(x + dx, y + dy)
    assert "1 vertex is cut off" in settle(page).inner_text("#effect")
    click(page, "#tool-source")
    click_on(page, "Hospital")
    kinds = [step[0] for step in steps_of(page)]
    assert kinds == ["two-way", "link", "area", "add source"]
    click_on(page, "Hospital")
    click(page, "#steps button")
    assert [step[0] for step in steps_of(page)] == ["link", "area"]


def test_nothing_is_built_at_a_closed_vertex(show, town):
    page = show(town)
    start = page.inner_text("#summary")
    click(page, "#tool-close")
    click_on(page, "School")
    assert page.inner_text("#summary") == f"At the start: {start}"
    for tool in "link", "source":
        click(page, f"#tool-{tool}")
        click_on(page, "School")
        assert page.inner_text("#problem") == "This vertex is closed. Open it first."
        click(page, "#remedy")
    assert steps_of(page) == [["vertex", "School"]]


def test_by_keyboard_in_the_dark_on_a_phone(show, town):
    page = show(town, width=360, theme="dark")
    page.focus("#suggestions")
    press(page, "Enter", *["Tab"] * 7)
    assert page.evaluate("document.activeElement.id") == "try"
    press(page, "Enter")
    assert steps_of(page)[0][0] == "link" and centre(page, "better")
    page.focus("#pairs")
    press(page, "Enter")
    page.focus("#try")
    press(page, "Enter")
    assert "cut off" in page.inner_text("#verdict") and fits(page)
    before = len(steps_of(page))
    page.focus("#tool-source")
    press(page, "Enter")
    page.focus("canvas")
    press(page, "0", "Enter")
    assert [step[0] for step in steps_of(page)[before:]] == ["add source"]


def test_saving(show, tmp_path):
    with serving(explorer_of(EXAMPLES / "millford.osm")) as address:
        page = show(address)
        click(page, "#try")
        said = page.inner_text("#effect")
        for kind in "edges", "geojson", "page":
            click(page, "#save summary")
            with page.expect_download() as download:
                page.click(f"#save-{kind}")
            download.value.save_as(tmp_path / download.value.suggested_filename)
    closed = tmp_path / "closed-edges.txt"
    record = answer("what-if", EXAMPLES / "millford.osm", "--close", closed)
    assert said.startswith(f"{record['cut_off']} junctions are cut off.")
    assert json.loads((tmp_path / "scenario.geojson").read_text())["features"]
    assert show((tmp_path / "scenario.html").as_uri()).inner_text("#effect") == said


def test_both_sources_list_the_same_rows(show, town, tmp_path):
    run("analyze", *MAP, "--html", tmp_path / "town.html")
    pages = [show(town), show((tmp_path / "town.html").as_uri())]
    for wish in (
        "tab=vertices&sort=-name",
        "sort=cut_off&open=5-10&row=16-17",
        "search=QUAY",
        "search=orchard&tab=vertices",
        "search=park->hill",
    ):
        for page in pages:
            page.bring_to_front()
            page.evaluate("(wish) => { location.hash = wish; }", wish)
            settle(settle(page))
        live, saved = (page.inner_text("table") + chosen(page) for page in pages)
        assert live == saved


def test_bad_addresses(show, town):
    unknown = quote(json.dumps([["vertex", "<img src=x>"]]))
    for steps, problem in (unknown, "no vertex '<img src=x>'"), ("[[", "cut short"):
        page = show(f"{town}#steps={steps}")
        assert problem in page.inner_text("#problem") and "steps=" in page.url
        assert not page.locator("img").count()
        click(page, "#remedy")
        assert chosen(page) == "Library → Bridge End"


def test_the_scenario_outlives_the_server(show):
    with serving(explorer_of(*MAP)) as first:
        page, other = show(first), show(first)
        click(other, "#try")
    page.bring_to_front()
    click(page, "#try")
    assert "does not answer" in page.inner_text("#problem") and steps_of(page)
    moved = explorer_of(TOWN, "--from", "Hospital")  # and with no map
    with serving(moved, urlsplit(first).port) as second:
        page.click("#remedy")
        page.wait_for_selector("text=Open the address that")
        other.goto(second)  # the same tab, with no scenario in its address
        for tab in other, page:
            tab.bring_to_front()
            tab.wait_for_selector("#steps li")
            assert "10 vertices are cut off" in settle(tab).inner_text("#effect")
            assert tab.url.startswith(second) and tab.is_hidden("#views")


def test_long_work_can_be_cancelled(show, town, monkeypatch):
    stopped = threading.Event()

    def endless(snapshot, report):
        try:
            while True:
                report(1, 4)
                time.sleep(0.01)
        finally:
            stopped.set()

    monkeypatch.setattr("strongbridge.questions.pairs.pair_spots", endless)
    page = show(town + "#steps=" + quote('[["vertex","Mill"]]'))
    page.click("#pairs")
    page.wait_for_function("() => document.querySelector('progress').value === 0.25")
    click(page, "#cancel")
    assert stopped.wait(30) and page.is_hidden("#busy")
    assert page.get_attribute("#edges", "aria-pressed") == "true"


def test_a_large_map_becomes_exact_when_zoomed_in(show, monkeypatch):
    monkeypatch.setattr(explorer, "DETAIL", 1000)
    graph, places = streets(70)
    live = explorer.Explorer(question_of(graph, coordinates=places).model)
    with serving(live) as address:
        page = show(address)
        page.wait_for_selector("#caption:empty", state="attached")
        click(page, "#zoom-all")
        page.wait_for_selector("text=Zoom in for the exact map")
        click(page, "#later")
        assert page.inner_text("tr[aria-current] td") == "26"
        search(page, chosen(page))
        assert len(names(page)) >= 1 and centre(page, "cut")
