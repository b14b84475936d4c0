"""Scenarios, and what to reopen.

A ranking is that of the edges by a new analysis. Random streets are given by number, so
looking up their names is not timed. Times are on one core. RA2CE_PYTHON
names a Python that has ra2ce; both sides are timed after their imports.
"""

import json
import os
import subprocess
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import SkippedError, best_times, check_same, peak_memory
from benchmarks.harness.plans import optimum, random_case
from benchmarks.harness.tables import Table, at_least, at_most, duration
from strongbridge.graph import indexed
from strongbridge.questions.selecting import Selection
from tests.support.real_data import DATA

ROADS = ["rome99", "berlin-center_net", "ChicagoRegional_net"]
MAP = "liechtenstein"  # with its fire stations, its buildings and its border
MIAMI, SOURCE = DATA / "maps/miami-beach", 99010508


def roads(name):
    """Return a question on a map, or on a graph with lengths and without zones."""
    if name == MAP:
        asked = {"sources": "amenity=fire_station", "weights": "building=*"}
        return sb.Question(graphs.data_file(name), **asked)
    graph = sb.read(graphs.data_file(name))
    lengths = {"length": indexed(graph).edge_values["length"]}
    graph = sb.Graph(graph.edges, multigraph=True, edge_attributes=lengths)
    return sb.Question(graph, sources=graphs.central_vertex(graph))


def some_streets(question, count, seed):
    street = question.model.names.links.street
    chosen = np.random.default_rng(seed).choice(np.unique(street), count, replace=False)
    return Selection((), np.flatnonzero(np.isin(street, chosen)).tolist())


def prepared(name, count):
    question = roads(name)
    return question, {k: some_streets(question, 50, k) for k in range(count)}


def study(given):
    return given[0].scenarios(given[1]).totals


def rank(question):
    return replace(question.model).ranking("edges", "cut_off")[0]


def fifty_streets():
    memory = "Memory for 1", "For 1,000"
    table = Table("Graph", "Ranking", "Scenario", "In rankings", "Target", *memory)
    for name in [*ROADS, MAP]:
        with table.skipping():
            question, floods = given = prepared(name, 100)
            alone = [question.what_if(flood)[0] for flood in floods.values()]
            rows = question.scenarios(floods)
            check_same(
                *([(r.cut_off, r.delay) for r in x] for x in (rows, alone)), name
            )
            ranking, each = best_times(partial(rank, question), partial(study, given))
            peaks = (peak_memory(study, prepared, name, k)[1] for k in (1, 1000))
            times = (
                duration(ranking),
                duration(each / 100),
                at_most(each / 100 / ranking, 1),
            )
            table.add(name, *times, *(f"{peak / 1e6:.1f} MB" for peak in peaks))
    return table


def from_files():
    table = Table("Three floods, from the files", "Ours", "ra2ce", "Speed-up", "Target")
    layer, rasters = MIAMI / "edges.gpkg", [MIAMI / f"RP_{k}.tif" for k in (1, 20, 100)]

    def ours():
        question = sb.Question(layer, directed=False, sources=SOURCE)
        return [row.cut_off for row in question.scenarios([f"{r}>1" for r in rasters])]

    with table.skipping():
        if not (python := os.environ.get("RA2CE_PYTHON")) or not layer.exists():
            raise SkippedError("this needs RA2CE_PYTHON, and Miami Beach in the data")
        driver = Path(__file__).with_name("harness") / "ra2ce_driver.py"
        command = [python, "-I", driver, layer, str(SOURCE), "1", *rasters]
        done = subprocess.run(command, capture_output=True, check=True)
        cut_off, slow = json.loads(done.stdout)
        check_same(ours(), cut_off, "Miami Beach")
        (fast,) = best_times(ours)
        table.add(
            "Miami Beach", duration(fast), duration(slow), at_least(slow / fast, 10)
        )
    return table


def twenty_of_ten_thousand():
    table = Table("Reopening 20 of 10,000", "Ranking", "Plan", "In rankings", "Target")
    for name in ROADS[1:]:
        with table.skipping():
            question = roads(name)
            flood = some_streets(question, 10_000, 0)
            plan = partial(question.close(flood).suggest, 20, reopen=True)
            check_same(
                plan().totals["cut_off"], question.what_if(flood)[0].cut_off, name
            )
            ranking, each = best_times(partial(rank, question), plan)
            table.add(
                name, duration(ranking), duration(each), at_most(each / ranking, 50)
            )
    return table


def quality():
    table = Table("Flooded grids", "Cases", "Proved", "Worst % of the bound", "Target")
    for side, count in (5, 24), (6, 5):
        cases = [random_case(seed, side) for seed in range(count)]
        bounds, proved = zip(*map(optimum, cases), strict=True)
        worst = min(
            np.divide([case.plan().totals["restored"] for case in cases], bounds)
        )
        table.add(f"{side} by {side}", count, sum(proved), at_least(100 * worst, 98))
    return table


def run():
    with mock.patch.dict(os.environ, STRONGBRIDGE_THREADS="1"):
        yield from (fifty_streets(), from_files(), twenty_of_ten_thousand(), quality())
