"""What the package offers: its names, their signatures and their docstrings."""

import ast
import inspect

import pytest

import strongbridge as sb
from tests.support.command import ROOT


def signature(call):
    """Return the parameters and their defaults, without annotations and `self`."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(call).parameters.values()
        if parameter.name != "self"
    ]
    return str(inspect.Signature(parameters))


@pytest.mark.parametrize(
    "kind", [sb.Access, sb.Connectivity, sb.Dominators, sb.PostDominators]
)
def test_a_compiled_class_states_its_true_signature(kind):
    """Python takes it from the docstring's first line, which is written by hand."""
    source = ROOT / "src" / f"{kind.__module__.replace('.', '/')}.py"
    node = ast.parse(source.read_bytes())
    for name in kind.__name__, "__init__":
        (node,) = [part for part in node.body if getattr(part, "name", "") == name]
    for parameter in node.args.args + node.args.kwonlyargs:
        parameter.annotation = None
    del node.args.args[0]
    assert signature(kind) == f"({ast.unparse(node.args)})"


def test_nothing_else_looks_public():
    assert dir(sb) == sorted(sb.__all__)
    graph = sb.Graph([(1, 2), (2, 1)])
    roads = sb.Connectivity(graph)
    made = [
        graph,
        roads,
        roads.rank_edges(),
        roads.without(),
        roads.strong_components(),
    ]
    made += [sb.Dominators(graph, 1), sb.Twinless(graph), sb.CutPairs(graph)]
    for thing in made:
        assert not [name for name in getattr(thing, "__dict__", ()) if name[0] != "_"]


def test_every_public_name_has_a_docstring():
    for thing in (getattr(sb, name) for name in sb.__all__):
        assert thing.__doc__, thing
        if isinstance(thing, type) and not issubclass(thing, sb.Error):
            for name in (name for name in dir(thing) if name[0] != "_"):
                assert getattr(thing, name).__doc__, (thing, name)
