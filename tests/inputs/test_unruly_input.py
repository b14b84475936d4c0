"""Vertices that misbehave, odd arrays and damaged pickles: errors, never a crash."""

import random
from functools import partial
from itertools import count

import numpy as np
import pytest

import strongbridge as sb
from tests.support.answers import answers

MAKERS = [sb.Connectivity, sb.PostDominators, sb.Twinless, sb.CutPairs]
EDGES = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 2), (3, 4), (4, 0)]


class LabelError(Exception):
    pass


class Moody:
    """A label that calls `mood` whenever it is hashed or compared."""

    mood = staticmethod(lambda: 0)

    def __init__(self, number):
        self.number = number

    def __hash__(self):
        return self.number % 3 + Moody.mood()

    def __eq__(self, other):
        return not Moody.mood() and getattr(other, "number", None) == self.number


def moody(edges):
    return [(Moody(u), Moody(v)) for u, v in edges]


UPDATES = [
    lambda a: a.add_edges(moody([(4, 5), (5, 6), (6, 1)])),
    lambda a: a.remove_edges(moody(EDGES[::3])),
    lambda a: a.remove_vertex(Moody(3)),
]


@pytest.mark.parametrize("update", UPDATES)
def test_a_label_that_raises_once_changes_nothing(update, monkeypatch):
    for number in count():
        roads = sb.Connectivity(moody(EDGES), weights={Moody(3): 5})
        before, right, calls = roads.graph, answers(roads), count()

        def mood(number=number, calls=calls):
            if next(calls) == number:
                raise LabelError
            return 0

        with monkeypatch.context() as patch:
            patch.setattr(Moody, "mood", mood)
            try:
                update(roads)
                break
            except LabelError:
                pass
        assert roads.graph == before, number
        assert answers(roads) == right, number
    assert number > 1
    assert next(calls) <= number, "an error was swallowed"


@pytest.mark.parametrize("make", MAKERS)
def test_labels_that_are_not_even_consistent(make, monkeypatch):
    outcomes = set()
    for seed in range(60):
        rng = random.Random(seed)
        monkeypatch.setattr(Moody, "mood", lambda rng=rng: rng.random() < 0.004)
        try:
            analysis = make(moody(EDGES))
            for update in UPDATES * hasattr(analysis, "add_edge"):
                update(analysis)
            answers(analysis)
            outcomes.add("done")
        except (sb.Error, LookupError, ValueError):
            outcomes.add("refused")
    assert "done" in outcomes


ARRAY = np.array(EDGES)
READ_ONLY = np.frombuffer(ARRAY.tobytes(), ARRAY.dtype).reshape(-1, 2)
UNALIGNED = np.frombuffer(b"\0" + ARRAY.tobytes(), ARRAY.dtype, offset=1).reshape(-1, 2)


@pytest.mark.parametrize(
    "array",
    [
        READ_ONLY,
        UNALIGNED,
        np.asfortranarray(ARRAY),
        ARRAY.repeat(3, axis=1)[::-1, ::3],
        *(ARRAY.astype(kind) for kind in (">i4", ">u8", "i1", "u8", object)),
    ],
)
def test_arrays_of_any_layout(array):
    assert sb.Graph(array) == sb.Graph(EDGES)
    roads = sb.Connectivity([])
    roads.add_edges(array)
    assert roads.graph == sb.Graph(EDGES)
    roads.remove_edges(array)
    assert roads.graph.n_edges == 0


@pytest.mark.parametrize(
    "array",
    [
        ARRAY.ravel(),
        ARRAY.T,
        ARRAY[..., None],
        np.array(3),
        np.full((2, 2), None),
        np.full((2, 2), np.nan),
        np.ma.masked_equal(ARRAY, 3),
    ],
)
def test_arrays_that_hold_no_edges(array):
    roads = sb.Connectivity(EDGES)
    for call in (sb.Graph, roads.add_edges, roads.remove_edges):
        with pytest.raises(sb.Error):
            call(array)
    assert roads.graph == sb.Graph(EDGES)


def spoiled(state):
    """Yield copies of a pickle's state, with one value replaced or left out."""
    for key, value in state.items():
        yield {k: v for k, v in state.items() if k != key}
        for wrong in (None, -1, 2**70, "x", b"\xff" * 8, [], [None], {"x": 1}, {0: -1}):
            yield state | {key: wrong}
        if isinstance(value, dict):
            yield from (state | {key: inner} for inner in spoiled(value))


def restored(recipe, state):
    make, arguments, *outer = recipe
    if not outer:
        return make(*arguments[:-1], state)
    made = make(*arguments)
    made.__setstate__(state)
    return made


@pytest.mark.parametrize("make", [sb.Graph, partial(sb.Dominators, root=0), *MAKERS])
def test_damaged_pickles(make):
    recipe = make(EDGES).__reduce_ex__(4)
    refused = 0
    for state in spoiled(recipe[2] if recipe[2:] else recipe[1][-1]):
        try:
            made = restored(recipe, state)
        except sb.FormatError:
            refused += 1
            continue
        answers(sb.Connectivity(made) if make is sb.Graph else made)
    assert refused > 15


@pytest.mark.parametrize("kind", [sb.Graph, sb.Dominators, *MAKERS])
def test_an_object_that_was_never_initialised(kind):
    blank = kind.__new__(kind)
    for name in (name for name in dir(kind) if not name.startswith("_")):
        for arguments in ((), (0,), (0, 1), ([(0, 1)],)):
            with pytest.raises((AttributeError, TypeError, sb.Error)):
                getattr(blank, name)(*arguments)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: sb.Connectivity(g, engine="fsat"), "engine cannot be 'fsat'"),
        (lambda g: sb.Connectivity(g).separating_edges(1, 2, np.ones(2)), "limit must"),
        (lambda g: sb.detours(sb.Access(g)), r"of this Access; pass its \.graph"),
        (lambda g: sb.Remedies(g).gains(5), "candidates must be a collection"),
        (lambda g: sb.Remedies(sb.Dominators(g, 1)), "question must be"),
        (lambda g: sb.verify_cure(g, [1], ("in", [])), "an edge is a"),
        (lambda g: sb.verify_cure(g, [], None), "certificate must be"),
        (lambda g: sb.verify_cure(g, [], ("in", ["ab"])), "certificate must be"),
        (lambda g: sb.verify_cure(g, [], ("in", [[[1]]])), "certificate must be"),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises(sb.Error, match=message):
        call([(1, 2), (2, 3), (3, 1)])
