"""Several threads on one analysis, and on many."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

import strongbridge as sb
from benchmarks.harness import graphs
from strongbridge._kernels.base.threads import in_order
from tests.support.answers import ENGINES, answers, questions

# Large enough for the kernels to release the GIL and to start threads of their own.
GRID = sb.Graph(graphs.grid(140))


def in_threads(jobs):
    with ThreadPoolExecutor(4) as pool:
        return [future.result() for future in list(map(pool.submit, jobs))]


@pytest.mark.parametrize("shared", [True, False])
@pytest.mark.parametrize(
    "make", [sb.Connectivity, sb.PostDominators, sb.Twinless, sb.CutPairs]
)
@pytest.mark.large
def test_first_queries_at_once(make, shared):
    one = make(GRID)
    asked = questions(one)[2:5] if make is sb.Connectivity else questions(one)
    right = [ask(make(GRID)) for ask in asked]
    jobs = [partial(ask, one if shared else make(GRID)) for ask in asked * 2]
    assert in_threads(jobs) == right * 2


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("make", [sb.Connectivity, sb.PostDominators])
@pytest.mark.large
def test_updates_and_queries_at_once(make, engine):
    graph = sb.Graph(graphs.grid(8, share=0.9))
    analysis = make(graph, engine=engine)
    doomed = random.Random(0).sample(graph.edges, 80)

    def work(edges):
        for edge in edges:
            analysis.remove_edge(*edge)
            questions(analysis)[1 if make is sb.PostDominators else 4](analysis)
            analysis.add_edge(*edge)
            analysis.remove_edge(*edge)

    in_threads(partial(work, doomed[k::4]) for k in range(4))
    left = sb.Graph(set(graph.edges) - set(doomed), vertices=graph.vertices)
    assert analysis.graph == left
    assert answers(analysis) == answers(make(left))


def test_work_goes_on_where_no_thread_may_start(monkeypatch):
    def refuse(self):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert list(in_order(abs, range(-9, 0))) == [*range(9, 0, -1)]
