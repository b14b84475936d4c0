"""The page of `explore`, used in headless Chromium as a person would."""

import json
import re
import shutil
import subprocess
import threading
import time
from urllib.parse import parse_qs, quote, urljoin, urlsplit

import pytest

import strongbridge as sb
from strongbridge.page import explorer
from strongbridge.questions.caller import report
from strongbridge.questions.suggest import Suggestion
from tests.support.browser import (
    centre,
    chosen,
    click,
    click_on,
    download,
    fits,
    names,
    open_page,
    pixel_of,
    press,
    said,
    search,
    settle,
)
from tests.support.command import COORDINATES, EXAMPLES, TOWN, answer, run
from tests.support.pages import explorer_of, question_of, serving, streets

pytest.importorskip("uvicorn")

MAP = TOWN, "--coordinates", COORDINATES
MILLFORD = EXAMPLES / "millford.osm"
FIRE = "--from", "amenity=fire_station", "--weights", "building=*"
HAS_FOCUS = """() => {
  const { activeElement: at, body } = document;
  return at !== body && !at.disabled && at.checkVisibility();
}"""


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
        page.on("pageerror", lambda error: problems.append(error))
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
    effect = page.inner_text("#effect")
    assert effect.startswith(f"{record['cut_off']} vertices are cut off.")
    assert f"{record['lost_pairs']} pairs" in effect
    assert centre(page, "closed") and centre(page, "cut")
    rows, steps = names(page), steps_of(page)
    press(page, "Control+z")
    assert steps_of(page) == steps[:1]
    click(page, "#redo")
    page.reload()
    assert names(settle(page)) == rows and page.inner_text("#effect") == effect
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


def test_the_menu_of_files_fits_a_phone(show, town):
    page = show(town, width=360)
    click(page, "#save summary")
    box = page.locator("#files").bounding_box()
    assert 0 <= box["x"] <= 360 - box["width"]


def test_opening_a_street_leaves_another_between_the_same_ends_closed(show):
    lines = [(0, 0), (10, 0)], [(10, 0), (5, 5), (0, 0)]
    graph = sb.Graph([(1, 2), (2, 1)], edge_attributes={"geometry": lines})
    steps = ["street", "1", "2", 0], ["street", "2", "1", 0]
    with serving(explorer.Explorer(question_of(graph).model)) as address:
        page = show(with_steps(address, *steps))
        click(page, "#tool-close")
        click_on(page, 1, 2)
        assert steps_of(page) == [steps[1]]


def test_saving(show, tmp_path):
    with serving(explorer_of(EXAMPLES / "millford.osm")) as address:
        page = show(address)
        click(page, "#try")
        effect = page.inner_text("#effect")
        for kind in "edges", "geojson", "page":
            download(page, kind, tmp_path)
    closed = tmp_path / "closed-edges.txt"
    record = answer("what-if", EXAMPLES / "millford.osm", "--close", closed)
    assert effect.startswith(f"{record['cut_off']} junctions are cut off.")
    assert json.loads((tmp_path / "scenario.geojson").read_text())["features"]
    assert show((tmp_path / "scenario.html").as_uri()).inner_text("#effect") == effect


def test_both_sources_list_the_same_rows(show, town, tmp_path):
    run("analyze", *MAP, "--html", tmp_path / "town.html")
    pages = [show(town), show((tmp_path / "town.html").as_uri())]
    for wish in (
        "tab=vertices&sort=-name",
        "sort=cut_off&open=5-10&row=16-17",
        "search=QUAY",
        "search=orchard&tab=vertices",
        "search=park->hill",
        "search=ar",
        "row=16-17",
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

    monkeypatch.setattr("strongbridge.questions.searches.pair_spots", endless)
    page = show(town + "#steps=" + quote('[["vertex","Mill"]]'))
    page.click("#pairs")
    page.wait_for_function("() => document.querySelector('progress').value === 0.25")
    click(page, "#cancel")
    assert stopped.wait(30) and page.is_hidden("#busy")
    assert page.get_attribute("#edges", "aria-pressed") == "true"


def test_cancel_puts_the_menu_back(show, millford, monkeypatch):
    def endless(suggestion):
        while True:
            report("Weighing", 1, 4)
            time.sleep(0.01)

    page = show(f"{millford}#tab=suggestions")
    monkeypatch.setattr(Suggestion, "rows", property(endless))
    page.select_option("#near", "1000")
    click(page, "#cancel")
    assert page.input_value("#near") == "200" and page.evaluate(HAS_FOCUS)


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


@pytest.fixture(scope="module")
def millford():
    with serving(explorer_of(MILLFORD, *FIRE)) as address:
        yield address


def with_steps(address, *steps):
    return f"{address}#steps={quote(json.dumps(steps))}"


def test_an_address_of_the_first_release_opens(show, town):
    page = show(town)  # which tells the browser the secret
    wish = "tab=edges&row=16-17&open=5-10&sort=cut_off&view=diagram&near=500&steps="
    wish += quote('[["vertex","Mill"],["link","Ferry","School"]]')
    page.goto(urljoin(town, f"/#{wish}"))
    page.wait_for_selector("#steps li")
    assert steps_of(page) == [["vertex", "Mill"], ["link", "Ferry", "School"]]
    ends = page.evaluate("app.answer.rows[app.answer.chosen].ends")
    assert ends == [16, 17] and page.is_hidden("#notice")
    assert page.get_attribute("#diagram", "aria-pressed") == "true"
    assert page.evaluate("[app.wish.sort, app.wish.near]") == ["cut_off", 500]


def test_trying_a_link_builds_all_that_its_numbers_assume(show, millford):
    plan = answer("suggest", MILLFORD, *FIRE, "--reverse", "--near", 500)
    page = show(f"{millford}#tab=suggestions&near=500")
    assert re.fullmatch(r"Link \S.* to \S.*", names(page)[0])
    click(page, "tbody tr:nth-child(2)")
    after = plan["risk_before"] - sum(link["removed"] for link in plan["links"][:2])
    promise = f"the risk falls from {plan['risk_before']:,.0f} to {after:,.0f}"
    assert promise in said(page)
    page.evaluate("() => { part('try').click(); part('try').click(); }")
    assert promise in said(settle(page)) and len(steps_of(page)) == 2


def test_a_link_that_helps_only_with_another_is_tried_with_it(
    show, millford, monkeypatch
):
    plan = Suggestion.rows.func

    def paired(suggestion):
        first, second, *rest = plan(suggestion)
        second.values["removed"] += first.removed
        first.values |= {"removed": 0, "share": 0}
        return [first, second, *rest]

    monkeypatch.setattr(Suggestion, "rows", property(paired))
    page = show(f"{millford}#tab=suggestions&near=499")
    assert "no risk by itself" in said(page)
    click(page, "text=Try links 1 to 2")
    assert len(steps_of(page)) == 2


def test_a_facility_has_a_cost_and_a_gain(show, millford):
    page = show(with_steps(millford, ["add source", "19"]))
    assert page.inner_text("#steps span").startswith("Add a new fire station at")
    assert "buildings are better off" in said(page)
    assert page.locator("#effect p:has-text('The average route') .better").count()
    moved = ["add source", "24"], ["remove source", "12"], ["street", "1", "2", 0]
    page = show(with_steps(millford, *moved))
    assert "buildings are worse off" in said(page) and "No route" not in said(page)
    assert page.locator("#effect p:has-text('The average route') .worse").count()


def test_a_second_facility_is_compared_with_the_first(show, town):
    page = show(with_steps(town, ["add source", "Hospital"], ["add source", "Quay"]))
    assert "with the first one alone" in said(page) and centre(page, "better")


def test_pairs_keep_their_doubt_after_a_step(show):
    edges = [(0, 2), (0, 3), (0, 4), (0, 6), (1, 6), (2, 5), (3, 5), (4, 5), (0, 7)]
    border = {"border": {1: True, 2: True}}
    graph = sb.Graph([*edges, *(edge[::-1] for edge in edges)], attributes=border)
    with serving(explorer.Explorer(question_of(graph, sources=[0]).model)) as address:
        page = show(f"{address}#tab=pairs")
        marked = [name for name in names(page) if name.endswith("*")]
        page = show(with_steps(address, ["vertex", "7"]) + "&tab=pairs")
        assert marked and set(marked) <= set(names(page))
        click(page, "tbody tr:has-text('*')")
        assert "roads that leave the map" in said(page)


def test_undo_takes_back_a_corner_first(show, millford):
    flood = json.loads((EXAMPLES / "millford-flood.geojson").read_text())
    (outline,) = flood["features"][0]["geometry"]["coordinates"]
    page = show(with_steps(millford, ["area", outline]))
    click(page, "#tool-area")
    click_on(page, 2)
    click_on(page, 3)
    press(page, "Control+z")
    assert steps_of(page) and page.evaluate("app.editor.draft.length") == 1


def test_any_street_can_be_found_or_clicked(show, millford):
    page = show(millford)
    search(page, "church lane")
    record = answer("what-if", MILLFORD, *FIRE, "--close", "name=Church Lane")
    assert said(page).startswith("Without Church Lane The whole street")
    assert f"{record['delayed']} buildings go" in said(page)
    search(page, "")
    click_on(page, 2, 3)
    assert said(page).startswith(
        "Without High Street (from Church Lane to North Street, both ways)"
    )
    assert "way round" in said(page) and centre(page, "route")
    page.reload()
    click(settle(page), "#try")
    assert steps_of(page) == [["street", "2", "3", 0]]


def test_a_flood_stays_on_the_map_and_in_the_files(show, millford, tmp_path):
    outline = [[9.312, 47.401], [9.317, 47.399], [9.317, 47.404]]
    page = show(with_steps(millford, ["area", outline]))
    click(page, "tbody tr")
    assert centre(page, "area") and "Closed area" in page.inner_text("#legend")
    assert centre(show(download(page, "page", tmp_path).as_uri()), "area")
    page.bring_to_front()
    files = [download(page, kind, tmp_path) for kind in ("geojson", "geopackage")]
    features = json.loads(files[0].read_text())["features"]
    (area,) = (
        f["geometry"] for f in features if f["properties"]["layer"] == "closed_areas"
    )
    assert sorted(area["coordinates"][0][0][1:]) == outline
    if not shutil.which("ogrinfo"):
        pytest.skip("GDAL's ogrinfo is not on the PATH")
    for file in files:
        info = subprocess.run(
            ["ogrinfo", "-al", file], capture_output=True, text=True, check=True
        )
        assert (
            not info.stderr and "WGS 84" in info.stdout and "POLYGON (((" in info.stdout
        )
        assert info.stdout.count("OGRFeature(") == len(features)


def test_the_focus_is_never_lost(show, town):
    page = show(town)
    for control in "#try", "#steps button", "#undo", "#redo", "#redo", "#save summary":
        if page.is_enabled(control):
            page.focus(control)
            press(page, "Enter")
        assert page.evaluate(HAS_FOCUS), control
    press(page, "Tab", "Escape")
    assert page.evaluate(HAS_FOCUS)
