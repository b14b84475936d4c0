"""Read what a page holds, and ask the server of `explore`."""

import json
import re
import threading
from base64 import b64decode
from contextlib import contextmanager
from itertools import accumulate
from unittest import mock

import numpy as np
from command import run

import strongbridge as sb
from strongbridge.report import About, saved_page
from strongbridge.report.explorer import Explorer
from strongbridge.report.jobs import Job
from strongbridge.views.atlas import Atlas
from strongbridge.views.case import Case
from strongbridge.views.places import with_coordinates
from strongbridge.views.scenario import Scenario
from strongbridge.views.tabs import failure_tabs


def held(page):
    return json.loads(re.search(r'"application/json">(.*?)</script>', page)[1])


def start_of(graph, weights=None, coordinates=None, planar=False, **ends):
    graph = sb.as_graph(graph)
    if weights is not None:
        weights = np.array([weights.get(v, 1) for v in graph.vertices])
    placed = graph if coordinates is None else with_coordinates(graph, coordinates)
    return Scenario(Atlas(placed, planar=planar), Case(graph, weights, **ends))


def page_of(*arguments, **options):
    start = start_of(*arguments, **options)
    return saved_page(start, failure_tabs(start), About("t"))


def members(packed):
    if isinstance(packed, str):
        bits = np.frombuffer(b64decode(packed), np.uint8)
        return np.flatnonzero(np.unpackbits(bits, bitorder="little")).tolist()
    ends = list(accumulate(packed or []))
    return [v for i in range(0, len(ends), 2) for v in range(*ends[i : i + 2])]


def drawn_edges(chart):
    """Return the edges of the exact lines, by the positions of their ends."""
    dots = list(accumulate(chart["dots"]))
    lines = zip(chart["tails"], chart["heads"], chart["twoWay"], chart["street"])  # noqa: B905
    return {
        edge
        for tail, head, two_way, _ in lines
        for edge in [(dots[tail], dots[head]), (dots[head], dots[tail])][: 1 + two_way]
    }


def explorer_of(*arguments):
    """Return what the command would serve."""
    with mock.patch("strongbridge.report.server.server_for") as server_for:
        run("explore", *arguments, "--no-browser")
    return server_for.call_args.args[0]


def ask(explorer, path="view", **request):
    if isinstance(explorer, Scenario):
        explorer = Explorer(explorer, About("t"))
    return json.loads(getattr(explorer, path)(request, Job()))


@contextmanager
def serving(explorer, port=0):
    """Serve from a thread, and yield the port."""
    from strongbridge.report.server import listen, server_for

    with listen(port) as listener:
        port = listener.getsockname()[1]
        server = server_for(explorer, port)
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        try:
            yield port
        finally:
            server.should_exit = True
            thread.join()


def streets(side):
    """Return a grid that lacks some edges, and where its vertices lie."""
    grid = np.arange(side * side).reshape(side, side)
    pairs = [(grid[:, 1:], grid[:, :-1]), (grid[1:], grid[:-1])]
    edges = np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs])
    edges = np.concatenate([edges, edges[:, ::-1]])
    edges = edges[np.random.default_rng(1).random(len(edges)) < 0.7]
    graph = sb.Graph(edges)
    return graph, {v: divmod(v, side) for v in graph.vertices}
