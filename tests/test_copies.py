"""Copies and pickles of subclasses, and weak references."""

import copy
import pickle
import weakref

import pytest

import strongbridge as sb

EDGES = [(1, 2), (2, 1), (2, 3)]
COPIERS = [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]


class Named(sb.Connectivity):
    def __init__(self, g, name="unnamed", **options):
        super().__init__(g, **options)
        self.name, self.myself = name, self


class FromOne(sb.Dominators):
    __slots__ = ("note", "unset")

    def __init__(self, g):
        super().__init__(g, 1)
        self.note = "kept"


class Block:
    pass


@pytest.mark.parametrize("copier", COPIERS)
def test_a_copy_keeps_what_a_subclass_adds(copier):
    roads = Named(EDGES, "roads", weights={1: 5})
    other = copier(roads)
    assert (type(other), other.name) == (Named, "roads")
    assert other.myself is (roads if copier is copy.copy else other)
    roads.remove_edge(1, 2)
    assert other.without_edge(1, 2).largest == 5

    tree = copier(FromOne(EDGES))
    assert (type(tree), tree.note, tree.to_dict()) == (FromOne, "kept", {2: 1, 3: 2})
    assert not hasattr(tree, "unset")


@pytest.mark.parametrize("copier", COPIERS[1:])
def test_labels_that_refer_to_their_analysis(copier):
    a, b = Block(), Block()
    a.tree = b.tree = sb.Dominators([(a, b)], a)
    tree = copier(a.tree)
    ((below, above),) = tree.to_dict().items()
    assert below.tree is above.tree is tree is not a.tree


@pytest.mark.parametrize("kind", [sb.Connectivity, sb.PostDominators, FromOne])
def test_weak_references(kind):
    analysis = kind(EDGES)
    reference = weakref.ref(analysis)
    assert reference() is analysis
    del analysis
    assert reference() is None


@pytest.mark.parametrize("kind", [sb.Graph, sb.Twinless, sb.CutPairs])
def test_subclasses_of_what_never_changes(kind):
    original = type("Noted", (kind,), {})(EDGES)
    original.note = ["kept"]
    other = copy.deepcopy(original)
    assert (other.note, repr(other)) == (["kept"], repr(original))
