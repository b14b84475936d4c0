"""After Ctrl-C or a MemoryError, an analysis still answers correctly."""

import gc
import random
import signal
import time
from contextlib import contextmanager
from functools import partial
from itertools import count

import numpy as np
import pytest

import strongbridge as sb
from benchmarks.interrupts import slow_calls
from strongbridge._inputs.vertex_index import dict_of
from strongbridge.formats.software.heap_census import HeapCensus
from strongbridge.formats.software.heap_rules import load_heap
from tests.support.answers import ENGINES, answers, questions
from tests.support.checks import noting
from tests.support.command import EXAMPLES
from tests.support.generators import clusters, ears

EDGES = sorted({*ears(random.Random(1), 20), *clusters(random.Random(2), 9), (19, 20)})
MILLFORD = EXAMPLES / "millford.osm"
MAKERS = {
    "Connectivity": sb.Connectivity,
    "Dominators": partial(sb.Dominators, roots=[0, 5]),
    "PostDominators": sb.PostDominators,
}
UPDATES = [
    lambda a: a.add_edge(20, 3),
    lambda a: a.add_edges([(v, "new") for v in range(18)] + [("new", 7)]),
    lambda a: a.remove_edges(EDGES[1::4]),
    lambda a: a.remove_vertex(2),
]


@contextmanager
def allocation_fails(number, error):
    """Let NumPy fail to make the array with this number. Yield what was raised."""
    calls, raised = count(), []

    def failing(real, *args, **kwargs):
        if next(calls) == number:
            raised.append(error)
            raise error
        return real(*args, **kwargs)

    with pytest.MonkeyPatch.context() as patch:
        for name in ("empty", "zeros", "ones", "array", "full", "arange", "append"):
            patch.setattr(np, name, partial(failing, getattr(np, name)))
        try:
            yield raised
        except error:
            assert raised
        else:
            assert not raised, "the error was swallowed"


def some_numbers():
    """Yield every number at first, and then ever fewer."""
    number = 0
    while True:
        yield number
        number += 1 + number // 5


def started(make, engine):
    """Return an analysis whose engine has seen a change."""
    analysis = make(EDGES, engine=engine)
    questions(analysis)[-1](analysis)
    analysis.add_vertex(21)
    return analysis


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("kind", MAKERS)
def test_a_query_that_fails(kind, engine):
    make = MAKERS[kind]
    reference = started(make, "recompute")
    right = answers(reference)
    reference.remove_edge(*EDGES[0])
    later = answers(reference)
    for i, ask in enumerate(questions(reference)):
        for number in some_numbers():
            analysis = started(make, engine)
            error = (MemoryError, KeyboardInterrupt)[number % 2]
            with allocation_fails(number, error) as raised:
                ask(analysis)
            if not raised:
                break
            with noting("question", i, "allocation", number):
                assert ask(analysis) == right[i]
                analysis.remove_edge(*EDGES[0])
                assert ask(analysis) == later[i]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("kind", MAKERS)
def test_an_update_that_fails(kind, engine):
    make = MAKERS[kind]
    for i, update in enumerate(UPDATES):
        reference = make(EDGES, engine="recompute")
        states = {reference.graph: answers(reference)}
        update(reference)
        states[reference.graph] = answers(reference)
        for number in some_numbers():
            analysis = make(EDGES, engine=engine)
            analysis._stats.ledger.fix_budget(10**9)
            answers(analysis)
            error = (MemoryError, KeyboardInterrupt)[number % 2]
            with allocation_fails(number, error) as raised:
                update(analysis)
            with noting("update", i, "allocation", number):
                assert answers(analysis) == states[analysis.graph]
            if not raised:
                break


@pytest.mark.parametrize("kind", [sb.Twinless, sb.CutPairs])
def test_a_fixed_analysis_that_fails(kind):
    for ask in questions(kind(EDGES)):
        right = ask(kind(EDGES))
        for number in count():
            analysis = kind(sb.Graph(EDGES))
            with allocation_fails(number, MemoryError) as raised:
                ask(analysis)
            assert ask(analysis) == right, number
            if not raised:
                break


def access():
    lengths = [1 + (u + v) % 3 for u, v in EDGES]
    graph = sb.Graph(EDGES, edge_attributes={"length": lengths})
    return sb.Access(graph, [0, 5], [3])


def ranking():
    return sb.Connectivity(EDGES).rank_edges()


def losses(ranked):
    return [(f.vertices, f.edges, f.cut_off, f.delay) for f in ranked]


def spots(weak_spots):
    return [(s.worst.edges, s.cut_off_vertices(), len(s.lesser)) for s in weak_spots]


def pairs(spots):
    return [(spot.stranded_vertices(), spot.products) for spot in spots]


def census(file):
    return HeapCensus(load_heap(file)).report(5)


def question(**options):
    return sb.Question(access().graph, sources=[0, 5], **options)


def rows(answer):
    return answer.to_dict()


BACK = [(v, u) for u, v in EDGES]
FLOODS = {"low": EDGES[::9], "high": EDGES[::3]}
# What is kept between two calls, and the call.
KEPT = {
    "served": (access, lambda a: (a.served(), a.separating_edges(7), a.path(7))),
    "losses": (access, lambda a: losses(a.rank_vertices())),
    "delays": (access, lambda a: losses(a.rank_edges("delay"))),
    "detours": (lambda: access().graph, lambda g: losses(sb.detours(g))),
    "ranking": (
        lambda: sb.Connectivity(EDGES).rank_edges(),
        lambda r: spots(r.weak_spots()),
    ),
    "spots": (lambda: ranking().weak_spots(), spots),
    "spots of access": (lambda: access().rank_edges().weak_spots(), spots),
    "sweep": (access, lambda a: pairs(sb.rank_pairs(a, of="streets"))),
    "pairs": (partial(sb.rank_pairs, EDGES), pairs),
    "worst": (access, lambda a: sb.worst_failures(a, 9, of="edges").edges),
    "remedies": (partial(sb.Connectivity, EDGES), lambda c: sb.Remedies(c).risk),
    "gains": (partial(sb.Remedies, EDGES), lambda r: [*r.gains(BACK), r.risk]),
    "plans": (partial(sb.Remedies, EDGES), lambda r: (r.plan(2), r.plan(2, BACK))),
    "cure": (partial(sb.Graph, EDGES), lambda g: sb.cure(g).edges),
    "loops": (partial(sb.Dominators, EDGES, 0), lambda t: [x.body for x in t.loops()]),
    "fractions": (
        partial(sb.Connectivity, EDGES, weights={1: 0.5, 2: 2**40}),
        lambda c: [f.lost_pairs for f in c.rank_edges()],
    ),
    "late": (partial(question, limit=6), lambda q: rows(q.weak_spots())),
    "dependents": (question, lambda q: rows(q.weak_spots(by="dependents"))),
    "groups": (question, lambda q: rows(q.weak_spots(group_by="length"))),
    "way round": (question, lambda q: rows(q.what_if(EDGES[:1]))),
    "scenarios": (partial(question, limit=6), lambda q: rows(q.scenarios(FLOODS))),
    "reopening": (
        lambda: question().close(FLOODS["high"]),
        lambda q: rows(q.suggest(3, reopen=True)),
    ),
    "map": (
        partial(
            sb.Question, MILLFORD, sources="amenity=fire_station", weights="building=*"
        ),
        lambda q: rows(q.weak_spots()),
    ),
    "heap": (lambda: EXAMPLES / "shop-before.heapsnapshot", census),
}


@pytest.mark.parametrize("name", KEPT)
def test_a_call_that_fails_can_be_made_again(name):
    make, ask = KEPT[name]
    right = ask(make())
    for number in some_numbers():
        kept = make()
        error = (MemoryError, KeyboardInterrupt)[number % 2]
        with allocation_fails(number, error) as raised:
            ask(kept)
        assert ask(kept) == right, number
        if not raised:
            break
    assert number


@pytest.mark.parametrize("update", UPDATES[::2])
def test_an_update_of_access_that_fails(update):
    def ask(analysis):
        return analysis.served(), losses(analysis.rank_edges())

    for number in some_numbers():
        analysis = sb.Access(EDGES, [0, 5], [3])
        analysis._stats.ledger.fix_budget(10**9)
        ask(analysis)
        with allocation_fails(number, MemoryError) as raised:
            update(analysis)
        assert ask(analysis) == ask(sb.Access(analysis.graph, [0, 5], [3])), number
        if not raised:
            break


@contextmanager
def ctrl_c_after(seconds):
    """Send a real signal, after so much time on the processor, and expect its error."""
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    gc.disable()  # Python would drop an error in the callback that Hypothesis gives it
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
            yield
            deadline = time.process_time() + 10
            while time.process_time() < deadline:
                pass
    finally:
        gc.enable()
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


needs_timer = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="no timer")


@needs_timer
@pytest.mark.large
def test_ctrl_c_ends_a_short_batch_of_slow_repairs():
    n = 30_000
    ring = sb.Graph([(v, (v + 1) % n) for v in range(n)])
    jumps = np.array([(v, (v + 2) % n) for v in range(n)])
    tree = sb.Dominators(ring, 0, engine="incremental")
    tree.verify()
    with ctrl_c_after(0.01):
        tree.add_edges(jumps)
    assert tree.graph == ring
    assert tree.stats["updates"] < n // 10


@needs_timer
@pytest.mark.large
def test_ctrl_c_ends_the_making_of_a_long_answer():
    keys = iter(range(10**7))
    with ctrl_c_after(0.001):
        dict_of(keys, range(10**7))
    assert next(keys, None) is not None


@needs_timer
@pytest.mark.large
@pytest.mark.parametrize("name", SLOW := slow_calls())
def test_ctrl_c_ends_a_call_that_would_take_minutes(name, monkeypatch):
    # This timer's signal goes to a busy thread, and would not wake the main one.
    monkeypatch.setenv("STRONGBRIDGE_THREADS", "1")
    call, ended = SLOW[name](), False
    with ctrl_c_after(0.1):
        call()
        ended = True
    assert not ended
