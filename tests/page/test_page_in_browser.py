"""The page of `--html`, used from a file in headless Chromium as a person would."""

import json
import re
from itertools import pairwise

import pytest

from strongbridge.page import saved
from tests.support.browser import (
    centre,
    chosen,
    click,
    click_on,
    column,
    download,
    fits,
    is_firefox,
    names,
    open_page,
    press,
    said,
    search,
    settle,
)
from tests.support.command import (
    COORDINATES,
    EXAMPLES,
    RESIDENTS,
    TOWN,
    answer,
    edge_list,
    run,
)
from tests.support.real_data import data_file

MAP = "analyze", TOWN, "--coordinates", COORDINATES
MILLFORD = EXAMPLES / "millford.osm"
emulated = pytest.mark.skipif(is_firefox(), reason="themes and paper need Chromium")

# The least distance from a line to a dot that it does not touch, and the dots in view
# that have no label.
FLAWS = """() => {
  const { figure, dots, written } = app.picture.viewer.painter;
  const gaps = figure.lines.flatMap((line) => [...figure.dots.values()]
    .filter((dot) => dot !== line.tail && dot !== line.head)
    .map((dot) => distanceToLine(line.points, dot.x, dot.y)));
  return [Math.min(99, ...gaps), dots.filter((dot) => !written.includes(dot.label))];
}"""


@pytest.fixture(scope="module")
def tab(browser):
    return browser.new_page(offline=True)


@pytest.fixture
def show(tab, tmp_path):
    """Opens the page of a run. The page must log nothing and load nothing else."""
    events, files = [], []

    def record(event):
        if getattr(event, "url", "").partition("#")[0] not in files:
            events.append(event)

    def show(*arguments, stdin=None, **window):
        out = tmp_path / f"{len(files)}.html"
        files.append(out.as_uri())
        run(*arguments, "--html", out, stdin=stdin)
        return open_page(tab, out.as_uri(), **window)

    kinds = "console", "pageerror", "dialog", "request"
    for kind in kinds:
        tab.on(kind, record)
    yield show
    for kind in kinds:
        tab.remove_listener(kind, record)
    assert not events


def test_town_by_keyboard(show):
    page = show(*MAP)
    assert page.inner_text("#heading") == "If Library → Bridge End fails"
    assert page.inner_text("#effect").startswith(
        "10 vertices are cut off. All have a way out but no way in."
    )
    press(page, "Tab", "Tab", "Enter")  # the vertices
    assert column(page, 4)[0] == "140"
    press(page, *["Tab"] * 3, "Enter")  # by name
    assert names(page) == sorted(names(page)) and chosen(page) == names(page)[0]
    press(page, "Tab", "Tab", "Enter", "Tab", "ArrowRight", "ArrowDown", "ArrowDown")
    assert page.inner_text("#heading") == "If Tannery fails"
    assert page.inner_text("#which").split("\n") == [
        *(
            "Cut off",
            "Causeway",
            "Quay",
            "Ferry",
            "Lighthouse",
            "Fish Market",
            "Boatyard",
        )
    ]
    harbour, rest = centre(page, "cut"), centre(page, "stays")
    assert harbour[0] > rest[0] and harbour[1] > rest[1]  # in the south-east
    press(page, "Tab", "Tab", "ArrowRight")
    assert centre(page, "cut")[0] == pytest.approx(harbour[0] - 60, abs=3)
    press(page, "0")
    assert centre(page, "cut") == pytest.approx(harbour, abs=1)


def test_town_by_mouse(show):
    page = show(*MAP)
    stage = page.locator("canvas").bounding_box()
    start = centre(page, "cut")
    page.mouse.move(stage["x"] + 100, stage["y"] + 100)
    page.mouse.down()
    page.mouse.move(stage["x"] + 60, stage["y"] + 100)
    page.mouse.up()
    assert centre(page, "cut")[0] == pytest.approx(start[0] - 40, abs=3)
    click(page, "#zoom-all")
    click_on(page, "Park", "Hill Foot")
    assert chosen(page) == "Park ↔ Hill Foot"
    click(page, "#edges")  # the open tab
    assert page.inner_text("#heading") == "If Park ↔ Hill Foot fails"
    scale = page.evaluate("app.picture.viewer.view.scale")
    page.mouse.move(stage["x"] + 100, stage["y"] + 100)
    page.mouse.wheel(0, -300)
    page.wait_for_function("(s) => app.picture.viewer.view.scale > 2 * s", arg=scale)


def test_search_and_the_address(show):
    page = show(*MAP)
    for text, row in (
        ("ferry", "Ferry → Boatyard"),
        ("Hill Foot -> Park", "Park ↔ Hill Foot"),
        ("Orchard", "Park ↔ Hill Foot"),  # which only cuts it off
        ("Tannery<->Causeway", "Tannery → Causeway"),
    ):
        search(page, text)
        assert chosen(page) == row and row in page.inner_text("#heading")
    search(page, "")
    assert chosen(page) == "Tannery → Causeway"
    click(page, "th button >> text=Name")
    click(page, "text=Tannery → Causeway")
    before = names(page)
    page.reload()
    assert names(settle(page)) == before and chosen(page) == "Tannery → Causeway"
    search(page, "Atlantis")
    assert not names(page) and not centre(page, "failed")


def test_a_search_of_a_shortened_list_says_so(show, monkeypatch):
    monkeypatch.setattr(saved, "MOST_ROWS", 30)
    page = show("analyze", "-", stdin="".join(f"0 {v}\n{v} 0\n" for v in range(1, 99)))
    assert "holds only the first 30 rows" in page.inner_text("#listed")
    click(page, "tbody tr")
    press(page, "End")
    assert chosen(page) == "0 ↔ 30"
    search(page, "77")
    assert "30 rows. What you look for may still be at risk" in page.inner_text(
        "#listed"
    )


def test_ways_that_are_left_are_counted(show):
    edges = edge_list("ab ba bc cb ca ac ad da de ed af fd dg ga")
    page = show("analyze", "-", stdin=edges + "b h\nh b\nc h\nh c\n")
    click(page, "#vertices")
    search(page, "d")
    assert page.inner_text("#effect").startswith(
        "3 vertices are cut off. 1 has a way in but no way back; "
        "1 has a way out but no way in; 1 has no way in and no way out."
    )


@emulated
def test_dark_narrow_and_weighted(show):
    page = show(*MAP, "--weights", RESIDENTS, width=340, theme="dark")
    assert "10 vertices of weight 3,562 are cut off" in page.inner_text("#effect")
    assert column(page, 4)[0] == "24,275,030" and fits(page)
    click(page, "tbody tr:nth-child(2)")
    stage = page.locator("canvas").bounding_box()
    assert 0 <= stage["y"] <= 800 - stage["height"]
    dark = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert centre(page, "cut")
    page.emulate_media(color_scheme="light")
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") != dark
    page.wait_for_function("() => colourOf('cut') === 'rgb(224, 134, 0)'")
    assert centre(page, "cut")


def test_lost_pairs_keep_every_digit(show, tmp_path):
    weight, file = 2**31 - 1, tmp_path / "weights.csv"
    file.write_text(f"a,{weight}\nb,{weight}\n")
    page = show("analyze", "-", "--weights", file, stdin=edge_list("ab ba"))
    assert column(page, 4) == [f"{weight**2:,}"]


def test_names_stay_text(show, tmp_path):
    given = ["</script><!--", "<img src=x onerror=alert(1)>", "${data} &amp;"]
    given += ["a\u202eb\x1b", "שלום"]
    links = [{"source": u, "target": given[i - 1]} for i, u in enumerate(given)]
    graph = {"directed": True, "nodes": [{"id": v} for v in given], "edges": links}
    file = tmp_path / "&lt;b&gt;$style.json"
    file.write_text(json.dumps(graph))
    page = show("analyze", file, "--every-failure")
    click(page, "#vertices")
    assert names(page) == [*given[:3], r"a\u202eb\u001b", given[4]]
    assert page.title().endswith(file.name)
    assert not page.locator("img").count()


@pytest.mark.parametrize(
    ("edges", "words", "rows"),
    [
        ("ab ac bd cd de", "1 vertex is cut off.", ["d"]),
        ("ac bc", "No single vertex cuts anything off", []),
        ("ab ba bc cb ca ac", "No single edge cuts anything off", []),
        ("aa", "No single vertex cuts anything off", []),
    ],
)
def test_graphs_that_nothing_splits(show, edges, words, rows):
    page = show("analyze", "-", stdin=edge_list(edges))
    assert words in page.inner_text("#effect")
    assert names(page) == rows
    assert centre(page, "cut" if rows else "stays")


@pytest.mark.parametrize(
    "file",
    [
        TOWN,
        EXAMPLES / "shop.package-lock.json",
        "formats/tensorflow-pipdeptree.dot",
        "graphs/email-Eu-core.txt",
    ],
    ids=["town", "shop", "tensorflow", "email"],
)
def test_diagrams_are_labelled_and_lines_miss_other_dots(show, file):
    page = show("analyze", data_file(file) if isinstance(file, str) else file)
    click(page, "#vertices")
    click(page, "tbody tr")
    for _ in range(3):
        gap, unlabelled = page.evaluate(FLAWS)
        assert gap > 6 and not unlabelled and centre(page, "cut")
        press(page, "ArrowDown")


@pytest.mark.parametrize(
    ("arguments", "words", "colour"),
    [
        ("analyze --from 12 --by delay", "farther", "failed"),
        ("what-if --vertex 4", "junctions are cut off", "cut"),
        ("detours --of streets", "trips go", "failed"),
        ("pairs --of streets", "stranded: cut off by the two together", "cut"),
        ("suggest --near 400", "% of the risk", "better"),
    ],
)
def test_other_commands(show, arguments, words, colour):
    command, *options = arguments.split()
    page = show(command, MILLFORD, *options)
    assert words in page.inner_text("#effect") and centre(page, colour)
    assert "East Ring" in page.evaluate("app.picture.viewer.painter.written")
    assert page.is_visible("#credit")


def test_real_map(show):
    page = show("analyze", data_file("graphs/lowermanhattan.graphml.gz"))
    link = page.get_attribute("#where a", "href")
    assert link.startswith("https://www.openstreetmap.org/?mlat=40.7")
    assert page.is_visible("#credit") and centre(page, "cut")
    click(page, "#diagram")
    assert "neighbourhood" in page.inner_text("#caption") and centre(page, "cut")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            "--edge 2 3",
            "High Street (from Church Lane to North Street, eastbound only)",
        ),
        ("--close id=101", "Without High Street 47."),
        ("--worst 2 --of streets", "This is not a proof"),
    ],
)
def test_a_closure_says_what_it_is(show, arguments, words):
    assert words in said(show("what-if", MILLFORD, *arguments.split()))


def test_search_names_what_matched_and_exact_matches_lead(show):
    edges = "a b", "b 23082", "23082 c", "a d", "d 3082", "b e"
    page = show("analyze", "-", stdin="\n".join(edges))
    search(page, "3082")
    assert names(page)[0] == chosen(page) == "d"
    remarks = page.locator("tbody small").all_text_contents()
    assert remarks == ["cuts off 3082", "cuts off 23082"]


def test_a_sent_link_names_the_same_failure_in_a_later_page(show):
    page = show("analyze", "-", stdin=edge_list("ab bc ad de df"))
    click(page, "tbody tr:nth-child(2)")
    name, link = chosen(page), page.evaluate("location.hash")
    for edges, is_there in ("xa ad de df ab bc bg bh", True), ("ad de", False):
        page = show("analyze", "-", stdin=edge_list(edges))
        page.evaluate("(link) => { location.hash = link; }", link)
        settle(settle(page))
        assert (chosen(page) == name) == page.is_hidden("#notice") == is_there


def test_a_lock_file_opens_on_its_savings(show):
    file = data_file("software/fastapi-template.uv.lock")
    rows = answer("analyze", file, "--top", "all")["savings"]["direct"]
    page = show("analyze", file)
    assert names(page)[:9] == [row["vertex"] for row in rows[:9]]
    assert f"{rows[0]['packages']} packages, of {rows[0]['bytes']:,} bytes" in said(
        page
    )
    shared = next(row for row in rows if row["also_needed_by"])
    search(page, shared["vertex"])
    assert f"Also needed by: {shared['also_needed_by'][0]}" in said(page)


def test_a_hub_shows_what_it_cuts_off_and_lesser_rows_are_accounted_for(
    show, monkeypatch
):
    monkeypatch.setattr(saved, "MOST_ROWS", 30)
    edges = [(u, v) for u in ("root", "hub") for v in range(300)] + [("root", "hub")]
    edges += [("hub", "x0"), *((f"x{k}", f"x{k + 1}") for k in range(99))]
    page = show("analyze", "-", stdin="".join(f"{u} {v}\n" for u, v in edges))
    assert chosen(page) == "hub" and centre(page, "cut")
    rows = page.evaluate("app.answer.tab.rows")
    left_out = 100 - sum(1 + len(row["inner"]) for row in rows)
    assert f"{left_out} lesser failures of its rows are" in page.inner_text("#listed")


def test_a_saved_page_holds_every_street(show, monkeypatch):
    page = show("analyze", MILLFORD)
    click_on(page, 2, 3)
    assert said(page).startswith("Without High Street The whole street: 3 segments")
    assert centre(page, "route")
    monkeypatch.setattr(saved, "STREET_WORK", 0)
    search(page := show("analyze", MILLFORD), "hill road")
    record = answer("what-if", MILLFORD, "--close", "name=Hill Road")
    assert f"{record['cut_off']} junctions are cut off. This page does" in said(page)


def test_the_map_is_one_to_show(show, tmp_path):
    page = show(
        "analyze", MILLFORD, "--from", "amenity=fire_station", "--weights", "building=*"
    )
    assert "from the fire station" in page.inner_text("#summary")
    assert "11 buildings are cut off" in said(page) and "→" not in said(page)
    assert all(centre(page, colour) for colour in ("water", "woods"))
    assert "Millford" in page.evaluate("app.picture.viewer.painter.written")
    shares = []
    for _ in range(2):
        box = page.locator("#canvas").bounding_box()
        shares.append(box["width"] * box["height"] / 1280 / 800)
        click(page, "#fill")
    assert shares[0] > 0.55 and shares[1] > 0.9
    picture = download(page, "picture", tmp_path).read_bytes()
    assert picture.startswith(b"\x89PNG") and int.from_bytes(picture[16:20]) > 1600


def test_the_first_view_shows_where_a_row_lies(show):
    page = show("analyze", data_file("maps/helsinki.osm.pbf"))
    assert page.evaluate("app.picture.viewer.hasLocator")


@emulated
def test_a_printed_page_holds_map_legend_and_table(show):
    page = show(*MAP, width=700)
    page.emulate_media(media="print")
    try:
        boxes = [
            settle(page).locator(part).bounding_box()
            for part in ("#canvas", "#legend", "table")
        ]
        assert all(a["y"] + a["height"] <= b["y"] + 1 for a, b in pairwise(boxes))
        assert fits(page) and centre(page, "cut") and page.is_hidden("#search")
        assert page.evaluate("scroller.scrollHeight <= scroller.clientHeight")
    finally:
        page.emulate_media(media="screen")


@pytest.mark.parametrize("width", [1280, 390])
def test_a_dependency_diagram_opens_whole(show, width):
    page = show("analyze", data_file("software/ripgrep.Cargo.lock"), width=width)
    for _ in range(3):
        assert "ripgrep" in page.evaluate("app.picture.viewer.painter.written")
        assert page.evaluate("""() => {
          const { view, figure } = app.picture.viewer.painter;
          return holds(boxInView(view), figure.box) && view.scale >= LEGIBLE;
        }""")
        page.evaluate("app.go({ index: app.table.index + 1 })")


def test_on_a_phone_the_map_comes_first_and_labels_stay_at_their_dots(show):
    page = show(*MAP, width=360)
    stage = page.locator("#canvas").bounding_box()
    assert stage["y"] + stage["height"] < 640
    strays = page.evaluate("""() => {
      const strays = [];
      Lettering.prototype.put = function (text) {
        const [{ pen }, box] = [this, this.room.boxes.at(-1)];
        const nearest = least(pen.dots, (dot) => apart(box, ...pen.pixelOf(dot)));
        strays.push(nearest.label !== text);
      };
      app.picture.viewer.paint();
      return strays;
    }""")
    assert len(strays) > 8 and not any(strays)


def test_floods_and_repairs_are_drawn(show):
    flood = EXAMPLES / "millford-flood.geojson"
    assert centre(show("what-if", MILLFORD, "--close", flood), "area")
    page = show("what-if", MILLFORD, "--scenarios", flood)
    assert centre(page, "area") and "The worst is" in page.inner_text("#listed")
    closed = "--close", flood, "--close", "name=Mill Bridge"
    page = show("suggest", MILLFORD, "--reopen", *closed)
    assert said(page).startswith("Reopen Mill Bridge")
    groups = page.evaluate("app.picture.viewer.painter.groups")
    streets = [[line["street"] for line in groups[ink]] for ink in ("added", "closed")]
    assert streets == [["Mill Bridge"], ["Quay"]]


def test_a_limit_shows_who_is_late(show):
    asked = MILLFORD, "--from", "amenity=fire_station", "--weights", "building=*"
    for command, *more in ["analyze"], ["what-if", "--close", "name=Mill Bridge"]:
        arguments = command, *asked, "--limit", "1km", *more
        record, page = answer(*arguments), show(*arguments)
        late = record.get("edge_spots", [record])[0]["late"]
        assert re.search(rf"\b{late} buildings? \w+ no longer within 1 km", said(page))
        assert "Past 1 km" in page.inner_text("#legend")
