"""The guards and limits in the kernels that no public call gets to on a small graph."""

import threading

import numpy as np
import pytest

import strongbridge as sb
from strongbridge._kernels.base import scratch, threads
from strongbridge._kernels.base.adjacency import group_by
from strongbridge._kernels.base.arrays import MAX_COUNT, check_count, flags, ints, longs
from strongbridge._kernels.base.network import network_of
from strongbridge._kernels.base.sorting import sorted_lists
from strongbridge._kernels.failures.partition import Partition, choose_roots
from strongbridge._kernels.failures.side import static_side
from strongbridge._kernels.text.splitter import Splitter
from strongbridge._kernels.text.tokens import DotTokens


def array(*values):
    return np.array(values, np.int32).data


@pytest.mark.parametrize("build", [group_by, lambda *given: sorted_lists(*given, True)])
@pytest.mark.parametrize("tails", [[0], [0, 2], [-1, 0]])
def test_lists_are_not_built_from_bad_ends(build, tails):
    with pytest.raises(IndexError, match=r"differ in number|out of range"):
        build(2, array(*tails), array(0, 1))


@pytest.mark.parametrize("make", [lambda n: ints(n, 0), lambda n: longs(n, 0), flags])
def test_short_arrays_are_clean_and_share_no_entry(make):
    arrays = []
    for n in range(300):
        arrays.append(np.asarray(make(n)))
        assert arrays[n].tolist() == [0] * n
        arrays[n][:] = n % 255
    assert all((array == n % 255).all() for n, array in enumerate(arrays))


def test_the_last_count_that_fits():
    check_count(2**31 - 1, "edges")
    with pytest.raises(sb.TooLargeError, match="2,147,483,648 edges"):
        check_count(2**31, "edges")


@pytest.mark.parametrize("reverse", [False, True])
def test_a_side_refuses_components_that_it_cannot_search(reverse):
    network = network_of(4, array(0, 1, 1, 2, 3), array(1, 0, 2, 3, 2))
    lists = network.succ, network.pred
    backwards = Partition(array(0, 0, 1, 1), 2, longs(0, 1))
    with pytest.raises(ValueError, match="no roots"):
        static_side(*lists, backwards, reverse)
    choose_roots(*lists, backwards)
    with pytest.raises(ValueError, match="topological"):
        static_side(*lists, backwards, reverse)


def test_text_needs_the_byte_that_stops_every_loop():
    with pytest.raises(ValueError, match="newline"):
        Splitter(b",", b"#").feed(b"a,b")
    with pytest.raises(ValueError, match="NUL"):
        DotTokens(b"digraph")
    with pytest.raises(ValueError, match="only one separator"):
        Splitter(b";|", b"#")


def test_cursors_do_not_step_out_of_their_arrays():
    rows = Splitter(b",", b"#")
    rows.feed(b"a,b\n")
    rows.skip_line()
    rows.skip_line()
    assert (rows.at, rows.advance()) == (4, False)


@pytest.mark.skipif(not scratch.__file__.endswith(".py"), reason="sets a C attribute")
def test_marks_stay_clear_when_their_clock_starts_again():
    marks = scratch.Marks(3)
    for v in range(3):
        marks.add(v)
    marks.now = MAX_COUNT - 1
    for _ in range(4):
        marks.clear()
        assert not any(map(marks.has, range(3)))


def test_two_large_jobs_get_two_threads():
    here = threading.get_ident
    assert len(set(threads.both(here, here, threads.MIN_EDGES))) == 2
    assert len(set(threads.both(here, here, threads.MIN_EDGES - 1))) == 1


@pytest.mark.parametrize("jobs", [(int, lambda: 1 / 0), (lambda: 1 / 0, int)])
def test_an_error_in_either_job_reaches_the_caller(jobs):
    with pytest.raises(ZeroDivisionError):
        threads.both(*jobs, threads.MIN_EDGES)


def test_jobs_run_in_turn_where_no_thread_can_start(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert threads.both(lambda: 1, lambda: 2, threads.MIN_EDGES) == (1, 2)


def test_a_failed_job_waits_for_the_other():
    failed, finished = threading.Event(), []

    def first():
        failed.set()
        raise KeyboardInterrupt

    def second():
        failed.wait()
        finished.append(not threading.Event().wait(0.05))

    with pytest.raises(KeyboardInterrupt):
        threads.both(first, second, threads.MIN_EDGES)
    assert finished == [True]
