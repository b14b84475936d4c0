"""Lock files, SBOMs and their like: the graph, the savings, and `why`."""

import json
import random

import networkx as nx
import pytest
from command import EXAMPLES, answer, prose, refusal, run
from reading import check_every_cut_is_refused, notes, read, refused
from real_data import data_file

import strongbridge as sb
from tools.fuzz_samples import GRAPHS

SHOP = EXAMPLES / "shop.package-lock.json"
REAL = [
    *(
        f"demo-app.{kind}.json"
        for kind in ("package-lock", "cdx", "spdx", "esbuild-meta")
    ),
    *("ripgrep.Cargo.lock", "fastapi-template.uv.lock", "gin.gomodgraph.txt"),
]


def needs(graph):
    return {u: " ".join(sorted(graph.successors(u))) for u, _ in graph.edges}


@pytest.mark.parametrize("name", REAL)
def test_real_savings(name):
    expected = json.loads(data_file("software/expected.json").read_text())[name]
    found = answer("analyze", data_file(f"software/{name}"))
    assert found["access"]["served"] == expected["reachable"]
    rows = found["savings"]["direct"]
    assert len(rows) == len(expected["drop_direct"])
    for theirs, saved in expected["drop_direct"].items():
        start = theirs.removeprefix("SPDXRef-Package-").replace(" ", "@")
        if "spdx" in name:
            start = "@".join(start.rsplit("-", 1))
        start = start.removeprefix("node_modules/" * ("package-lock" in name))
        (row,) = [r for r in rows if f"{r['vertex']}@".startswith(f"{start}@")]
        assert {key: row[key] for key in saved} == saved


def test_real_files_without_roots_of_their_own():
    file = data_file("software/dropwizard.cdx.json")
    assert answer("analyze", file)["savings"]["total"]["packages"] == 167
    assert "that nothing else needs" in prose("analyze", file)
    calls = sb.read(data_file("software/jaeger-large.json"))
    assert (calls.n_vertices, calls.n_edges) == (1238, 4271)
    assert sb.Access(calls).without_vertex("Service166").cut_off == 35


def test_savings_against_brute_force():
    for seed in range(40):
        rng = random.Random(seed)
        names = [f"f{i}" for i in range(rng.randint(3, 12))]
        imports = {v: rng.sample(names, rng.randint(0, 3)) for v in names}
        sizes = {v: rng.randrange(2**40) for v in names}  # past Connectivity's limit
        roots = names[: rng.randint(1, 2)]
        outputs = {v: {"entryPoint": v} for v in roots}
        outputs["chunk"] = {"inputs": {v: {"bytesInOutput": sizes[v]} for v in names}}
        inputs = {v: {"imports": [{"path": w} for w in imports[v]]} for v in names}
        text = json.dumps({"inputs": inputs, "outputs": outputs})
        found = answer("analyze", "-", "--top", "all", stdin=text)["savings"]
        graph = nx.DiGraph(imports | {"": roots})
        whole = nx.descendants(graph, "")
        direct = {(u, v) for u in roots for v in imports[u] if v not in roots}
        assert {(row["root"], row["vertex"]) for row in found["direct"]} == direct
        assert found["total"]["bytes"] == sum(sizes[v] for v in whole - set(roots))
        for row in found["direct"] + found["indirect"]:
            v = row["vertex"]
            gone = ([], [(row["root"], v)]) if "root" in row else ([v], [])
            lost = whole - nx.descendants(nx.restricted_view(graph, *gone), "")
            assert (row["packages"], row["bytes"]) == (
                len(lost),
                sum(map(sizes.get, lost)),
            )


def test_npm():
    graph = read(text := GRAPHS["npm"][0])
    assert graph.roots == ("app", "ui@0.1.0")
    assert needs(graph) == {
        "app": "@s/a@1.0.0 b@2.0.0 real@3.0.0",
        "ui@0.1.0": "@s/a@1.0.0 b@1.0.0 (in packages/ui)",
        "@s/a@1.0.0": "b@1.0.0 (in @s/a) ui@0.1.0",
    }
    assert "lacks 1 package" in notes(text)


def test_cargo():
    graph = read(GRAPHS["cargo"][0])
    assert graph.roots == ("app@0.1.0",)
    assert needs(graph) == {
        "app@0.1.0": "log@0.3.0 log@0.4.0 (git+g#1f) part@0.1.0",
        "part@0.1.0": "app@0.1.0 log@0.4.0 (registry+r)",
    }


def test_uv():
    graph = read(text := GRAPHS["uv"][0])
    assert graph.roots == ("app",)
    assert needs(graph) == {
        "app": "num@1 web[fast]@2",
        "app:dev": "num@2",
        "web[fast]@2": "num@2 web@2",
        "workspace:lint": "num@1 num@2",
    }
    first = answer("analyze", "-", stdin=text)["savings"]["direct"][0]
    assert (first["vertices"], first["packages"], first["bytes"]) == (3, 2, 70)
    more = "--from", "app", "--from", "app:dev"
    assert (
        answer("analyze", "-", *more, stdin=text)["savings"]["direct"][0]["packages"]
        == 1
    )


def test_sboms():
    graph = read(GRAPHS["cyclonedx"][0])
    assert graph.roots == ("app",)
    assert needs(graph) == {"app": "org/a@1", "org/a@1": "b urn:cdx:1/2#c"}
    graph = read(GRAPHS["spdx"][0])
    assert graph.roots == ("app",)
    assert needs(graph) == {"app": "a@1 (A) a@1 (B)", "a@1 (A)": "a@1 (B)"}
    assert graph.attributes["id"]["a@1 (A)"] == "A"


def test_esbuild_takes_no_lazy_chunk_for_a_root():
    split = json.loads(GRAPHS["esbuild"][0])
    split["outputs"]["a"]["imports"] = [{"path": "b", "kind": "dynamic-import"}]
    graph = read(json.dumps(split))
    assert (graph.roots, needs(graph)) == (("a.js",), {"a.js": "b.js"})
    assert dict(graph.attributes["size"]) == {"a.js": 5, "b.js": 7}


def test_esbuild_without_splitting_has_no_lazy_chunks():
    inputs = {"a": {"imports": [{"path": "b", "kind": "dynamic-import"}]}, "b": {}}
    outputs = {f"out/{v}": {"entryPoint": v} for v in inputs}
    assert read(json.dumps({"inputs": inputs, "outputs": outputs})).roots == ("a", "b")


def test_go_keeps_the_vertices_of_an_edge_list():
    graph = read(text := GRAPHS["go"][0])
    assert graph.vertices == read(text, format="edgelist").vertices
    assert graph.roots == ("example.org/app",)
    assert answer("analyze", "-", stdin=text)["savings"]["total"]["packages"] == 2


def test_jaeger_with_or_without_its_wrapper():
    text = GRAPHS["jaeger"][0]
    graph = read(text, edge_attributes=["callCount"])
    assert graph == read(json.dumps(json.loads(text)["data"]))
    assert graph.edges == (("web", "db"),)
    assert graph.edge_attributes["callCount"].tolist() == [3]


@pytest.mark.parametrize(
    ("format", "old", "new", "message"),
    [
        ("npm", 'Version": 3', 'Version": 4', "lockfileVersion 4 is unknown"),
        ("npm", 'Version": 3', 'Version": 1', "npm install --package-lock-only"),
        ("npm", '"node_modules/b"', '"node_modules/c"', "'app' depends on 'b', which"),
        ("npm", '"version": "2.0.0"', '"version": 2', "'version' is 2, not text"),
        ("cargo", "version = 4", "version = 5", "version 5 of Cargo.lock is unknown"),
        ("cargo", '"log 0.3.0"', '"log 0.2.0"', "'log 0.2.0', which the file never"),
        ("cargo", '"log 0.3.0"', '"log"', "fits 3 packages"),
        ("cargo", '"log 0.3.0"', "log", "bad TOML.*line 6"),
        ("uv", "version = 1\n", "version = 2\n", "version 2 of uv.lock is unknown"),
        ("uv", '{ name = "web"', '{ name = "net"', "'net', which the file never"),
        ("uv", "size = 70", "size = -70", "not a size"),
        ("cyclonedx", '"1.6"', '"2.0"', "'2.0' is unknown"),
        ("cyclonedx", '["b",', '["x",', "'x', which the file never"),
        ("cyclonedx", "dependsOn", "provides", "does not say what depends on what"),
        ("spdx", "SPDX-2.3", "SPDX-3.0", "not supported"),
        ("spdx", '"SPDXID": "B"', '"SPDXID": "A"', "declared twice"),
        ("esbuild", '"path": "b.js"', '"path": "c.js"', "'c.js', which the file never"),
    ],
)
def test_damage_is_named(format, old, new, message):
    assert old in GRAPHS[format][0]
    refused(GRAPHS[format][0].replace(old, new), message)


@pytest.mark.parametrize("format", ["npm", "cyclonedx", "spdx", "esbuild", "jaeger"])
def test_a_file_that_is_cut_off(format):
    check_every_cut_is_refused(GRAPHS[format][0], format)


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [
        ("go.sum", f"example.org/a v1.0.0 h1:{'A' * 43}=\n", "go mod graph"),
        ("go.mod", "module example.org/a\n\ngo 1.22\n", "go mod graph"),
        ("yarn.lock", 'a@^1:\n  version "1"\n', "CycloneDX"),
        ("pnpm-lock.yaml", "lockfileVersion: '9.0'\n", "CycloneDX"),
        ("poetry.lock", '[[package]]\nname = "a"\n', "CycloneDX"),
        ("Pipfile.lock", '{"_meta": {}}', "CycloneDX"),
        ("bun.lock", '{"lockfileVersion": 1,}', "CycloneDX"),
    ],
)
def test_other_lock_files_are_refused_by_name(name, text, advice, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(sb.FormatError, match=f"(?i): {name} files are not.*{advice}"):
        sb.read(tmp_path / name)


def test_a_manifest_points_to_its_lock_file(tmp_path):
    (file := tmp_path / "package.json").write_text('{"dependencies": {"a": "1"}}')
    with pytest.raises(sb.FormatError, match=r"give package-lock\.json"):
        sb.read(file)


def test_why_names_the_groups_that_need_what_the_roots_do_not():
    said = prose("why", "-", "num@2", "--close", "web[fast]", stdin=GRAPHS["uv"][0])
    assert said.endswith("Groups and extras that need it: app:dev, workspace:lint")


def test_why_takes_a_name_without_its_version():
    found = answer("why", SHOP, "zones")
    assert found["path"] == ["shop@1.0.0", "dates@4.0.1", "zones@2.3.0"]
    assert found["needed_by"] == ["dates@4.0.1"]
    assert found["direct_dependencies"] == ["charts@2.7.0", "dates@4.0.1"]
    lines = run("why", SHOP, "escape", "--json").stdout.splitlines()
    assert [json.loads(line)["vertices"] for line in lines] == [
        ["escape@1.0.5"],
        ["escape@2.1.0"],
    ]
    assert "is a root" in prose("why", SHOP, "shop")
    assert "not served" in prose("why", SHOP, "numbers", "--close", "charts")
    assert "did you mean 'zones@2.3.0'" in refusal("why", SHOP, "zone")
    assert "escape@2.1.0" in refusal("why", SHOP, "shop", "escape")


def test_what_if_takes_a_name_that_has_several_versions():
    found = answer("what-if", SHOP, "--edge", "charts", "escape")
    assert found["access"]["cut_off_vertices"] == ["escape@1.0.5"]
    said = refusal("what-if", SHOP, "--vertex", "escape")
    assert said.endswith("choose among escape@1.0.5, escape@2.1.0")
