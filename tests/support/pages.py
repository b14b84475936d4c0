"""Read what a page holds, and ask the server of `explore`."""

import json
import re
import threading
from base64 import b64decode
from contextlib import contextmanager
from itertools import accumulate
from unittest import mock

import numpy as np

import strongbridge as sb
from strongbridge.page.explorer import Explorer, ServerJob
from tests.support.command import run


def held(page):
    return json.loads(re.search(r'"application/json">(.*?)</script>', page)[1])


def question_of(graph, weights=None, **options):
    given = {key: value for key, value in options.items() if value}
    return sb.Question(graph, weights=weights, **given)


def page_of(*arguments, by=None, **options):
    return question_of(*arguments, **options).weak_spots(by=by).to_html()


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
    with mock.patch("strongbridge.page.server.server_for") as server_for:
        run("explore", *arguments, "--no-browser")
    return server_for.call_args.args[0]


def ask(explorer, path="view", **request):
    if isinstance(explorer, sb.Question):
        explorer = Explorer(explorer.model)
    return json.loads(getattr(explorer, path)(request, ServerJob()))


@contextmanager
def serving(explorer, port=0):
    """Serve from a thread, and yield the address."""
    from strongbridge.page.server import listen, new_address, server_for

    with listen(port) as listener:
        address = new_address(listener.getsockname()[1])
        server = server_for(explorer, address)
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        try:
            yield address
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
