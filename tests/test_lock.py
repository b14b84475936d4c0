"""No use of an analysis waits for ever on its lock."""

import os
import signal
import threading
from contextlib import contextmanager

import pytest

import strongbridge as sb

RING = [(1, 2), (2, 3), (3, 1)]


class Meddler:
    """A label that runs some code when an analysis hashes it for the n-th time."""

    def __init__(self, action, n=1):
        self.action, self.left = action, n

    def __hash__(self):
        self.left -= 1
        if not self.left:
            self.action()
        return 7


def ring():
    return sb.Connectivity([*RING, (3, "end")])


@pytest.mark.parametrize("inner", [repr, lambda x: x.strongly_connected(1, 2)])
@pytest.mark.parametrize("outer", ["strongly_connected", "add_edge"])
def test_a_label_that_uses_the_analysis(outer, inner):
    roads = ring()
    with pytest.raises(RuntimeError, match="middle of a call"):
        getattr(roads, outer)(1, Meddler(lambda: inner(roads)))
    assert roads.strong_bridges() == RING


def test_a_signal_handler_that_uses_the_analysis():
    tree = sb.Dominators([*RING, (3, "end")], 1)
    previous = signal.signal(signal.SIGINT, lambda *_: tree.stats)
    try:
        with pytest.raises(RuntimeError, match="middle of a call"):
            tree.dominates(1, Meddler(lambda: signal.raise_signal(signal.SIGINT)))
    finally:
        signal.signal(signal.SIGINT, previous)
    assert tree.dominates(2, "end")


@contextmanager
def paused_in(call, n):
    """Hold another thread inside a call, at the n-th hash of its label."""
    inside, go_on = threading.Event(), threading.Event()
    label = Meddler(lambda: (inside.set(), go_on.wait()), n)
    thread = threading.Thread(target=call, args=(label,))
    thread.start()
    assert inside.wait(20)
    try:
        yield
    finally:
        go_on.set()
        thread.join()


def in_a_child(ask):
    """Return 0 if the answer is true, 1 if it is false, and 2 for a RuntimeError."""
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    status = 3
    try:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(20)
        status = int(not ask())
    except RuntimeError:
        status = 2
    finally:
        os._exit(status)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_fork_while_another_thread_is_inside():
    roads = ring()

    def query(label):
        with pytest.raises(sb.UnknownVertexError):
            roads.without_vertex(label)

    with paused_in(query, 1):
        assert in_a_child(lambda: roads.strong_bridges() == RING) == 0
    with paused_in(lambda label: roads.add_edge(1, label), 3):
        assert in_a_child(roads.strong_bridges) == 2
    assert in_a_child(lambda: roads.graph.n_vertices == 5) == 0
