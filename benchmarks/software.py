"""Lock files and call graphs."""

import json
import random
import tempfile
import tomllib
from pathlib import Path

import networkx as nx
import numpy as np
import yaml

import strongbridge as sb
from benchmarks.harness.measure import best_times, check_same, peak_memory
from benchmarks.harness.tables import Table, at_most, duration
from strongbridge._kernels.access.dependents import dependents
from strongbridge.graph import indexed

N = 20_000
DIRECT = range(100)
HASH = "0123456789abcdef" * 4
PLACE = "https://registry.example"


def random_needs():
    """Return what each package needs. Each has an owner, and many share a few."""
    rng, needs = random.Random(0), [set() for _ in range(N)]
    for v in range(len(DIRECT), N):
        needs[rng.randrange(v)].add(v)
        for _ in range(rng.randrange(4)):
            needs[v].add(max(v, N - int(N ** rng.random())))
        needs[v].discard(v)
    return [sorted(found) for found in needs]


def ranges(needs, spelled="^1.0.0"):
    return {f"p{v}": spelled for v in needs}


def npm(needs):
    packages = {"": {"name": "app", "dependencies": ranges(DIRECT)}}
    for v, found in enumerate(needs):
        packages[f"node_modules/p{v}"] = {
            "version": "1.0.0",
            "resolved": f"{PLACE}/p{v}/-/p{v}-1.0.0.tgz",
            "integrity": f"sha512-{HASH}{v:024}",
            "license": "MIT",
            **({"dependencies": ranges(found)} if found else {}),
            "engines": {"node": ">=18"},
        }
    return json.dumps({"lockfileVersion": 3, "packages": packages}, indent=2)


def pnpm(needs):
    direct = ranges(DIRECT, "1.0.0")
    about = {"resolution": {"integrity": HASH}, "engines": {"node": ">=18"}}
    top = {
        "lockfileVersion": "9.0",
        "importers": {
            ".": {"dependencies": {k: {"version": direct[k]} for k in direct}}
        },
        "packages": {f"p{v}@1.0.0": about for v in range(N)},
        "snapshots": {
            f"p{v}@1.0.0": {"dependencies": ranges(found, "1.0.0")} if found else {}
            for v, found in enumerate(needs)
        },
    }
    return yaml.dump(json.loads(json.dumps(top)), Dumper=yaml.CDumper, sort_keys=False)


def berry(needs):
    top = {"__metadata": {"version": 8}}
    listed = [(f"p{v}@npm:1.0.0", found) for v, found in enumerate(needs)]
    for key, found in ("app@workspace:.", DIRECT), *listed:
        top[key] = {"version": "1.0.0", "resolution": key, "checksum": HASH}
        top[key] |= {"dependencies": ranges(found, "npm:1.0.0")} if found else {}
        top[key] |= {"languageName": "node", "linkType": "hard"}
    return yaml.dump(top, Dumper=yaml.CDumper, sort_keys=False)


def toml_entry(name):
    return f'[[package]]\nname = "{name}"\nversion = "1.0.0"\n'


def cargo(needs):
    def entry(name, found, more=""):
        listed = json.dumps([*ranges(found)])
        return f"{toml_entry(name)}{more}dependencies = {listed}\n"

    more = f'source = "registry+{PLACE}"\nchecksum = "{HASH}"\n'
    entries = (entry(f"p{v}", found, more) for v, found in enumerate(needs))
    return "\n".join(["version = 4", entry("app", DIRECT), *entries])


def uv(needs):
    def entry(name, found, source):
        listed = ", ".join(f'{{ name = "p{v}" }}' for v in found)
        file = f'url = "{PLACE}/{name}-1.0.0%s", hash = "sha256:{HASH}", size = 1000'
        return (
            f"{toml_entry(name)}source = {{ {source} }}\n"
            f"dependencies = [{listed}]\nsdist = {{ {file % '.tar.gz'} }}\n"
            f"wheels = [{{ {file % '-py3-none-any.whl'} }}]\n"
        )

    entries = (entry(f"p{v}", f, f'registry = "{PLACE}"') for v, f in enumerate(needs))
    return "\n".join(["version = 1", entry("app", DIRECT, 'virtual = "."'), *entries])


def poetry(needs):
    entries = (
        f'[[package]]\nname = "p{v}"\nversion = "1.0.0"\ndescription = "A package"\n'
        'optional = false\npython-versions = ">=3.9"\ngroups = ["main"]\nfiles = [\n'
        f'{{file = "p{v}-1.0.0-py3-none-any.whl", hash = "sha256:{HASH}"}},\n'
        f'{{file = "p{v}-1.0.0.tar.gz", hash = "sha256:{HASH}"}},\n]\n'
        "[package.dependencies]\n" + "".join(f'p{w} = ">=1"\n' for w in found)
        for v, found in enumerate(needs)
    )
    return "\n".join([*entries, '[metadata]\nlock-version = "2.1"'])


def load_yaml(text):
    return yaml.load(text, yaml.CBaseLoader)


LOCKS = {
    "package-lock.json": (npm, json.loads),
    "pnpm-lock.yaml": (pnpm, load_yaml),
    "yarn.lock": (berry, load_yaml),
    "Cargo.lock": (cargo, tomllib.loads),
    "uv.lock": (uv, tomllib.loads),
    "poetry.lock": (poetry, tomllib.loads),
}


def savings(path):
    answer = sb.Question(path).savings()
    str(answer)
    return answer


def lock_files(folder):
    needs = random_needs()
    graph = nx.DiGraph(dict(enumerate(needs)) | {"app": DIRECT})
    table = Table(f"{N:,} packages", "Savings", "Bare parsing", "Ratio", "Target")
    (folder / "pyproject.toml").write_text(
        f"project.dependencies = {[*ranges(DIRECT)]}"
    )
    for name, (write, parse) in LOCKS.items():
        (path := folder / name).write_text(write(needs))
        found = savings(path).to_dict()["savings"]
        total, first = found["total"], found["direct"][0]
        edge = "app", int(first["vertex"][1:].partition("@")[0])
        left = nx.descendants(nx.restricted_view(graph, [], [edge]), "app")
        check_same([total["packages"], first["packages"]], [N, N - len(left)], name)
        ours, bare = best_times(
            lambda: savings(path),
            lambda: parse(path.read_text()),  # noqa: B023
            rounds=3,
            at_least=2,
        )
        table.add(
            f"`{name}`", duration(ours), duration(bare), at_most(ours / bare, 1.5)
        )
    return table


def calls(n, reach):
    """Return a graph in which four of the `reach` services before each one call it."""
    rng, heads = np.random.default_rng(0), np.repeat(np.arange(1, n), 4)
    tails = heads - 1 - rng.integers(np.minimum(heads, reach))
    return sb.Graph(rng.permutation(n)[np.column_stack([tails, heads])])


def count_dependents(graph):
    return dependents(indexed(graph).succ, np.ones(graph.n_vertices))


def call_graphs():
    table = Table(
        f"{N:,} services", "Memory", "Dependents", "One ranking", "Rankings", "Target"
    )
    for name, reach in ("called from anywhere", N), ("called from nearby", 200):
        graph = calls(N, reach)
        theirs, some = nx.DiGraph(graph.edges), range(0, N, 1000)
        expected = [len(nx.ancestors(theirs, v)) for v in some]
        found, memory = peak_memory(count_dependents, calls, N, reach)
        check_same(found[some], expected, "the dependents")
        ours, ranking = best_times(
            lambda: count_dependents(graph),  # noqa: B023
            lambda: sb.Access(graph).rank_vertices()[:10],  # noqa: B023
        )
        times = duration(ours), duration(ranking), at_most(ours / ranking, 20)
        table.add(name, f"{memory / 1e6:.0f} MB", *times)
    return table


def run():
    with tempfile.TemporaryDirectory() as folder:
        yield lock_files(Path(folder))
    yield call_graphs()
