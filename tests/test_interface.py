"""The public interface against stored/interface.txt, which has one promise a line.

A line that is there must stay. To promise more, add the line that the test names.
"""

import ast
import inspect
import json
import re
from pathlib import Path

import click
import pytest
from command import EXAMPLES, ROOT, TOWN, run

import strongbridge as sb
from strongbridge import connectivity, dominators
from strongbridge.cli import program
from tools.fuzz_samples import GRAPHS

STORED = Path(__file__).parent / "stored"
# Their constructors are private: only an analysis makes these.
RESULTS = sb.Components, sb.Failure, sb.Loop, sb.Loss, sb.PairSpot, sb.Ranking
RESULTS += (sb.WeakSpot,)


def signature(call):
    """Return the parameters and their defaults, without annotations and `self`."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(call).parameters.values()
        if parameter.name != "self"
    ]
    return str(inspect.Signature(parameters))


def members(prefix, kind):
    inherited = dir(tuple) if issubclass(kind, tuple) else []
    for name in dir(kind):
        if not name.startswith("_") and name not in inherited:
            member = getattr(kind, name)
            yield f"{prefix}.{name}{signature(member) if callable(member) else ''}"
    for name in "__contains__", "__eq__", "__getitem__", "__iter__", "__len__":
        if getattr(kind, name, None) is not getattr(object, name, None):
            yield f"{prefix}.{name}"


def library():
    yield f"sb.__version__ is {type(sb.__version__).__name__}"
    for name in sb.__all__:
        thing = getattr(sb, name)
        if not callable(thing):
            yield f"sb.{name}"
        elif not isinstance(thing, type):
            yield f"sb.{name}{signature(thing)}"
        elif issubclass(thing, sb.Error):
            bases = (base.__name__ for base in thing.__mro__[1:-2])
            yield f"sb.{name} is {', '.join(b for b in bases if b[0] != '_')}"
        else:
            yield f"sb.{name}{'' if thing in RESULTS else signature(thing)}"
            yield from members(f"sb.{name}", thing)
    for kind, module in ("Connectivity", connectivity), ("Dominators", dominators):
        yield from (f"sb.{kind} engine {name}" for name in module.ENGINES)
    roads = sb.Connectivity([(1, 2), (2, 3), (3, 1)])
    cursor = roads.track_changes()
    yield from members("sb.Connectivity.track_changes()", type(cursor))
    yield from members("sb.Connectivity.track_changes().poll()", type(cursor.poll()))
    yield from (f"sb.Remedies.plan().{n}" for n in vars(sb.Remedies(roads).plan(1)))
    yield from members("sb.cure()", type(sb.cure(roads)))
    yield from members("sb.cure().certificate", type(sb.cure(roads).certificate))
    for ranking in roads.rank_vertices(), roads.rank_edges():
        yield from (f"sb.Ranking.to_pandas() column {c}" for c in ranking.to_pandas())


def flags(prefix, command):
    yield " ".join([prefix, *command.collect_usage_pieces(click.Context(command))])
    for option in command.params:
        if isinstance(option, click.Option):
            values = "" if option.is_flag else " VALUE" * option.nargs
            for flag in option.opts + option.secondary_opts:
                yield f"{prefix} {flag}{values}{' ...' * option.multiple}"
                for choice in getattr(option.type, "choices", ()):
                    yield f"{prefix} {flag} {choice}"


def keys(path, value, full=True):
    """Yield the path to each value in a JSON document, with its type."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from keys(f"{path}.{key}", inner, full)
    elif isinstance(value, list):
        assert value or not full, f"choose an example that fills {path}"
        for inner in value:
            yield from keys(f"{path}[]", inner, full)
    else:
        yield f"{path}: {type(value).__name__ if value is not None else 'null'}"


def command_line(folder):
    yield from flags("strongbridge", program)
    baseline = STORED / "baseline-format-1.json"
    heap = EXAMPLES / "shop-after.heapsnapshot"
    examples = {
        "analyze": [],
        "what-if": ["--vertex", "Park", "--edge", "Quay", "Causeway"],
        "why": ["Hospital", "College"],
        "detours": [],
        "explore": ["--no-browser"],
        "pairs": [],
        "suggest": ["--count", "1", "--reverse"],
        "components": [],
        "dominators": ["--post", "--root", "Station"],
        "heap": [
            "--baseline",
            EXAMPLES / "shop-before.heapsnapshot",
            "--max-growth",
            "1MB",
        ],
        "twinless": [],
        "sparsify": ["--largest", "--output", folder / "sparse.txt"],
        "watch": ["--updates", EXAMPLES / "town-works.txt"],
        "check": ["--baseline", baseline],
    }
    town = TOWN.read_text("utf-8") + "Park,Tip,Tip Lane\n"  # with no way back
    for name, command in program.commands.items():
        yield from flags(f"strongbridge {name}", command)
        arguments = [name, "-", *examples[name], "--json"]
        given = heap.read_bytes() if name == "heap" else town
        output = run(*arguments, stdin=given, status=int(name == "check")).stdout
        for line in output.splitlines():
            yield from keys(f"strongbridge {name} --json ", json.loads(line))
    named = town.replace("street", "name", 1)
    for name, options in {
        "analyze": [
            "--from",
            "Station",
            "--to",
            "Market",
            "--by",
            "delay",
            "--group-by",
            "name",
        ],
        "what-if": ["--from", "Station", *examples["what-if"]],
        "why": ["--from", "Station", "--to", "Market", "Ferry"],
        "suggest": ["--cure"],
        "check": ["--strict", "--baseline", baseline],
    }.items():
        output = run(
            name, "-", *options, "--json", stdin=named, status=int(name == "check")
        )
        yield from keys(
            f"strongbridge {name} --json ", json.loads(output.stdout), full=False
        )
    for name, *arguments in ["analyze"], ["why", "web"]:
        output = run(name, "-", *arguments, "--json", stdin=GRAPHS["uv"][0]).stdout
        yield from keys(f"strongbridge {name} --json ", json.loads(output), full=False)
    for name in "analyze", "detours", "pairs", "suggest":
        header = run(name, TOWN, "--csv", "-").stdout.splitlines()[0]
        for number, column in enumerate(header.split(",")):
            yield f"strongbridge {name} --csv column {number}: {column}"


def extends(new, old):
    """Return whether a signature or a usage takes every call that an older one took."""
    if new == re.sub(r" (\w+)$", r" [\1]", old):
        return True
    name = old[: re.search(r"\((?!\)\.)|$", old).start()]
    if not (old.endswith(")") and new.startswith(f"{name}(") and new.endswith(")")):
        return False
    before, after = (
        ast.parse(f"def f{line.removeprefix(name)}: pass").body[0].args
        for line in (old, new)
    )
    was, now = (
        {
            (k.arg, d and ast.unparse(d))
            for k, d in zip(a.kwonlyargs, a.kw_defaults, strict=True)
        }
        for a in (before, after)
    )
    for arguments in before, after:
        arguments.kwonlyargs = arguments.kw_defaults = []
    optional = all(default for _, default in now - was)
    return ast.unparse(before) == ast.unparse(after) and was <= now and optional


def test_every_promise_is_kept_and_listed(tmp_path, no_serving):
    promised = set((STORED / "interface.txt").read_text("utf-8").splitlines())
    found = {*library(), *command_line(tmp_path)}
    broken = (
        old for old in promised - found if not any(extends(n, old) for n in found)
    )
    differences = [f"broken: {line}" for line in sorted(broken)]
    differences += [f"not listed: {line}" for line in sorted(found - promised)]
    if differences:
        pytest.fail("\n".join(differences), pytrace=False)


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
