"""The live page."""

import json
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path

import numpy as np

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import SkippedError, best_times, check_same
from benchmarks.harness.tables import Table, at_least, at_most, duration
from strongbridge.page.drawn_graph import DrawnGraph
from strongbridge.page.explorer import Explorer, ServerJob
from strongbridge.page.steps import step_at
from strongbridge.questions.selecting import Selection
from tests.support.browser import click, find_browser, launched, open_page, settle

CLICKS = 12  # more than the server remembers
SIDE = 600

# The seconds from a step to the frame after its answer is painted.
CLICK = """async (step) => {
  const start = performance.now();
  await app.edit([step]);
  await new Promise(requestAnimationFrame);
  return (performance.now() - start) / 1000;
}"""
# Moves the map in every frame for two seconds, and returns the frames a second.
PAN = """async () => {
  const start = await new Promise(requestAnimationFrame);
  for (let frames = 1; ; frames++) {
    const [dx, dy] = [Math.cos, Math.sin].map((f) => 4 * f(frames / 20));
    app.picture.viewer.move({ dx, dy });
    const seconds = ((await new Promise(requestAnimationFrame)) - start) / 1000;
    if (seconds > 2) return frames / seconds;
  }
}"""
# The bytes of the largest answer since the last call.
LARGEST = """() => {
  const sizes = performance.getEntriesByType("resource").map((r) => r.decodedBodySize);
  performance.clearResourceTimings();
  return Math.max(0, ...sizes);
}"""


@contextmanager
def exploring(browser, *arguments):
    """Yield the page of the command."""
    command = [sys.executable, "-m", "strongbridge", "explore", *map(str, arguments)]
    command += ["--no-browser", "--json"]
    quiet = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, **quiet) as server:
        try:
            page = browser.new_page()
            address = json.loads(server.stdout.readline())["address"]
            yield open_page(page, address, 1440)
            page.close()
        finally:
            server.terminate()


def check_click(question, drawn, edge, answer):
    closed = Selection((), [e for e in (edge, drawn.twin[edge]) if e >= 0])
    (failure,), numbers = question.what_if(closed), answer["changes"]["numbers"]
    check_same(numbers["lost_pairs"], failure.lost_pairs, "the pairs that are lost")
    spots = question.close(closed).weak_spots()[: len(answer["rows"])]
    found = [row["numbers"][1] for row in answer["rows"]]
    check_same(found, [spot.lost_pairs for spot in spots], "the ranking")


def clicks(browser, name, most=None):
    """Return the cells of one map."""
    question = sb.Question(file := graphs.data_file(name))
    graph, drawn, explorer = (
        question.graph,
        DrawnGraph(question.model),
        Explorer(question.model),
    )
    edges = np.random.default_rng(1).choice(graph.n_edges, CLICKS, replace=False)
    steps = [step_at("street", drawn, drawn.names.way(e)) for e in edges.tolist()]

    def answer(step):
        return explorer.view({"steps": [step], "whole": True}, ServerJob())

    for edge, step in zip(edges.tolist(), steps, strict=True):
        check_click(question, drawn, edge, json.loads(answer(step)))
    turns = cycle(steps)
    every, ranking = best_times(
        lambda: [answer(next(turns)) for _ in steps],
        lambda: [sb.Connectivity(graph).rank_edges()[:1] for _ in steps],
        rounds=5,
    )
    with exploring(browser, file) as page:
        click(page, "#zoom-all")
        waits = [page.evaluate(CLICK, step) for step in steps]
        rate = page.evaluate(PAN)
    times = map(duration, (float(np.median(waits)), every / CLICKS))
    ratio = every / ranking
    rankings = [at_most(ratio, most)] if most else [ratio, ""]
    return *times, *rankings, at_least(rate, 30)


def maps(browser):
    columns = "To the new picture", "On the server", "Rankings", "Target"
    table = Table("Map", *columns, "Frames a second", "Target")
    table.add("Porto Alegre", *clicks(browser, "porto-alegre", most=10))
    table.add("Liechtenstein", *clicks(browser, "liechtenstein"))
    return table


def write_grid(folder):
    """Save a grid that lacks three edges in ten, and where its vertices lie."""
    edges = graphs.grid(SIDE)
    sb.write(sb.Graph(edges), folder / "grid.txt")
    places = (f"{v},{v // SIDE},{v % SIDE}\n" for v in np.unique(edges).tolist())
    (folder / "places.csv").write_text("".join(places))
    return folder / "grid.txt", "--coordinates", folder / "places.csv"


def panning(browser, folder):
    columns = "Frames a second", "Target", "Largest answer, MB", "Target"
    table = Table("A million edges", *columns)
    with exploring(browser, *write_grid(folder)) as page:
        click(page, "#zoom-all")
        for name, zoom in ("all", 1), ("a sixth across", 6), ("single streets", 5):
            page.evaluate("(zoom) => app.picture.viewer.move({ zoom })", zoom)
            settle(page).wait_for_timeout(1500)  # for the chart of this view
            rate = page.evaluate(PAN)
            largest = page.evaluate(LARGEST) / 1e6
            table.add(name, at_least(rate, 30), at_most(largest, 5))
    return table


def run():
    if not find_browser():
        raise SkippedError("no Chromium is on the PATH; set STRONGBRIDGE_BROWSER")
    with launched() as browser, tempfile.TemporaryDirectory() as folder:
        yield maps(browser)
        yield panning(browser, Path(folder))
