"""Lock files, SBOMs and their like: the graph, the savings, and `why`."""

import io
import json
import random

import networkx as nx
import pytest

import strongbridge as sb
from strongbridge.formats.software.dependency_savings import Savings
from tests.support.command import EXAMPLES, answer, prose, refusal, run
from tests.support.reading import check_every_cut_is_refused, notes, read, refused
from tests.support.real_data import data_file
from tools.fuzz_samples import GRAPHS
from tools.fuzz_software import saved

SHOP = EXAMPLES / "shop.package-lock.json"
REAL = [
    f"demo-app.{kind}.json" for kind in ("package-lock", "cdx", "spdx", "esbuild-meta")
]


def needs(graph):
    return {u: " ".join(sorted(graph.successors(u))) for u, _ in graph.edges}


def savings_of(graph):
    return Savings(graph, graph.roots)


def rows(graph, key="packages"):
    return {(r["root"], r["vertex"]): r[key] for r in savings_of(graph).direct()}


@pytest.fixture
def project(tmp_path_factory):
    """Read a sample that has manifests beside it."""
    return lambda text, **options: sb.read(
        saved(text.encode(), tmp_path_factory.mktemp("project")), **options
    )


def test_real_locks_of_workspaces():
    found = rows(sb.read(data_file("software/ripgrep.Cargo.lock")))
    assert found["ripgrep@15.2.0", "tikv-jemallocator@0.7.0"] == 2
    assert found["globset@0.4.20", "arbitrary@1.4.2"] == 3
    file = data_file("software/fastapi-template.uv.lock")
    linux, windows = (sb.read(file, platform=name) for name in ("linux", "windows"))
    for name, graph in ("uvloop", linux), ("colorama", windows):
        having = [g for g in (linux, windows) if name in g.attributes["label"].values()]
        assert having == [graph]


@pytest.mark.parametrize("name", REAL)
def test_real_savings(name):
    expected = json.loads(data_file("software/expected.json").read_text())[name]
    found = answer("analyze", data_file(f"software/{name}"))
    assert found["access"]["served"] == expected["reachable"]
    direct = found["savings"]["direct"]
    assert len(direct) == len(expected["drop_direct"])
    for theirs, amounts in expected["drop_direct"].items():
        start = theirs.removeprefix("SPDXRef-Package-").replace(" ", "@")
        if "spdx" in name:
            start = "@".join(start.rsplit("-", 1))
        start = start.removeprefix("node_modules/" * ("package-lock" in name))
        (row,) = [r for r in direct if f"{r['vertex']}@".startswith(f"{start}@")]
        assert {key: row[key] for key in amounts} == amounts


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


def npm_lock(entries):
    folders = {name and f"node_modules/{name}": e for name, e in entries.items()}
    return json.dumps({"lockfileVersion": 3, "name": "app", "packages": folders})


@pytest.mark.parametrize(
    ("platform", "installed"),
    [
        ("linux-x64-glibc", "gnu helper unix"),
        ("x86_64-unknown-linux-musl", "musl unix"),
        ("linux/aarch64", "unix"),
        ("macOS-arm64", "mac unix wrapper"),
        ("windows", ""),
    ],
)
def test_npm_installs_for_one_platform(platform, installed):
    linux = {"os": ["linux"], "cpu": ["x64"]}
    optional = {
        "gnu": linux | {"libc": ["glibc"], "dependencies": {"helper": "1"}},
        "musl": linux | {"libc": "musl"},
        "mac": {"os": ["darwin"], "cpu": ["any"]},
        "unix": {"os": ["!win32"]},
        "wrapper": {"dependencies": {"mac": "1"}},
    }
    entries = {"": {"optionalDependencies": dict.fromkeys(optional, "1")}}
    entries |= {
        k: e | {"optional": True} for k, e in (optional | {"helper": {}}).items()
    }
    graph = read(npm_lock(entries), platform=platform)
    assert sorted(graph.vertices) == ["app", *installed.split()]


@pytest.mark.parametrize(
    ("engines", "fitting"),
    [
        ("*", "18 20.5.0 20 22"),
        (">= 20.17", "20 22"),
        ("^18.17.0 || >=21", "18 22"),
        ("~20.5 || 22.x", "20.5.0 22"),
        (">18 <22", "20.5.0 20"),
        ("18 - 20", "18 20.5.0 20"),
    ],
)
def test_an_optional_package_needs_its_node(engines, fitting):
    entry = {"optional": True, "engines": {"node": engines}}
    text = npm_lock({"": {"optionalDependencies": {"a": "1"}}, "a": entry})
    versions = "18", "20.5.0", "20", "22"
    found = [v for v in versions if "a" in read(text, platform=f"linux-node{v}")]
    assert found == fitting.split()
    assert "a" in read(text, platform="linux")


def test_a_platform_is_named_or_refused():
    text = GRAPHS["npm"][0]
    assert "install on win32-arm64." in notes(text, platform="Windows_ARM64")
    refused(text, "'beos' is no system", ValueError, platform="beos-x64")
    refused(text, "both linux and darwin", ValueError, platform="linux-mac")
    refused(GRAPHS["cargo"][0], "does not say what a platform", platform="linux")
    refused(GRAPHS["go"][0], "does not say what production", production=True)


def test_development_only():
    text = npm_lock(
        {
            "": {"dependencies": {"web": "1"}, "devDependencies": {"test": "1"}},
            "web": {"dependencies": {"log": "1"}},
            "test": {"dependencies": {"log": "1", "diff": "1"}},
            "diff": {"dependencies": {"colour": "1"}},
            "log": {},
            "colour": {},
            "stale": {"extraneous": True, "dependencies": {"gone": "1"}},
        }
    )
    savings = savings_of(graph := read(text))
    assert rows(graph) == {("app", "web"): 1, ("app", "test"): 3}
    assert rows(graph, "development") == {("app", "web"): False, ("app", "test"): True}
    assert [(r["vertex"], r["development"]) for r in savings.indirect()] == [
        ("diff", True)
    ]
    assert savings.total()["development"]["packages"] == 3
    assert rows(read(text, production=True)) == {("app", "web"): 2}


def test_pnpm(project):
    text = GRAPHS["pnpm"][0] + '>>> ui/package.json\n{"name": "@s/ui"}'
    assert (graph := project(text)).roots == ("(project)", "@s/ui")
    assert needs(graph) == {
        "(project)": "@s/a@1.0.0 @s/ui real@1.10",
        "@s/a@1.0.0": "real@1.10",
    }
    assert "native@2.0.0" in project(text, platform="aix")
    assert "@s/a@1.0.0" not in project(text, production=True)


def test_pnpm_keeps_in_production_what_a_skipped_package_shares_with_development():
    text = """lockfileVersion: '6.0'
dependencies: {a: {version: '1'}}
devDependencies: {shared: {version: '1'}}
packages:
  /a@1: {optionalDependencies: {native: '1'}}
  /native@1: {optional: true, os: [aix], dependencies: {shared: '1', own: '1'}}
  /own@1: {optional: true}
  /shared@1: {}"""
    assert needs(read(text, production=True))["a@1"] == "shared@1"


@pytest.mark.parametrize(
    "text",
    [
        """lockfileVersion: 5.4
dependencies: {'@s/a': 1.0.0_b_c@2.0.0, alias: /b_c/2.0.0}
packages:
  /@s/a/1.0.0_b_c@2.0.0: {dependencies: {b_c: 2.0.0}}
  /b_c/2.0.0: {}""",
        """lockfileVersion: '6.0'
dependencies: {'@s/a': {version: 1.0.0(b_c@2.0.0)}, alias: {version: /b_c@2.0.0}}
packages:
  /@s/a@1.0.0(b_c@2.0.0): {dependencies: {b_c: 2.0.0}}
  /b_c@2.0.0: {}""",
    ],
    ids=[5, 6],
)
def test_older_pnpm(text):
    assert needs(read(text)) == {
        "(project)": "@s/a@1.0.0 b_c@2.0.0",
        "@s/a@1.0.0": "b_c@2.0.0",
    }


def test_yaml_has_bounds():
    start = "lockfileVersion: '9.0'\n"
    refused(f"{start}a: &a [x, x]\nb: [*a, *a]\n", "line 3.*without bound")
    refused(f"{start}a: {'[' * 200}", "nesting", sb.TooLargeError)
    refused(f"{start}a: 1\na: 2\n", "twice")
    refused(f"{start}<<<<<<< HEAD\na: 1\n", "bad YAML")


def test_yarn_classic(project):
    text = GRAPHS["yarn"][1]
    assert rows(graph := project(text)) == {
        ("app", "@s/a@1.0.0"): 1,
        ("app", "b@2.0.0"): 0,
    }
    assert "@s/a-aix-ppc64@1.0.0" not in graph
    assert "@s/a-aix-ppc64@1.0.0" in project(text, platform="aix-ppc64")
    assert rows(project(text, production=True)) == {("app", "@s/a@1.0.0"): 2}
    text = text.replace('"app",', '"app", "workspaces": ["p/*", "!p/old"],')
    text += """>>> p/ui/package.json
{"name": "ui", "dependencies": {"app": "*", "b": "2"}}
>>> p/old/package.json
{"dependencies": {"b": "1"}}"""
    assert needs(project(text))["ui"] == "app b@2.0.0"
    with pytest.raises(sb.FormatError, match="'b@1', which the file lacks"):
        project(text.replace("!", ""))


def test_yarn_berry(project):
    text = GRAPHS["yarn"][0]
    assert needs(read(text)) == {"app": "@s/a@1.0.0 near"}
    assert needs(read(text, platform="aix"))["@s/a@1.0.0"] == "native@2.0.0"
    assert "native@2.0.0" not in read(text, platform="aix-arm")
    refused(text, "no package.json lies beside", production=True)
    manifest = {"devDependencies": {"near": "*"}, "resolutions": {"@s/a/native": "2"}}
    text = text.replace('native: "npm:2"', 'native: "npm:1"')
    text += f">>> package.json\n{json.dumps(manifest)}"
    graph = project(text, platform="aix", production=True)
    assert needs(graph) == {"app": "@s/a@1.0.0", "@s/a@1.0.0": "native@2.0.0"}


def test_cargo(project):
    graph = read(text := GRAPHS["cargo"][0])
    assert graph.roots == ("app@0.1.0", "part@0.1.0")
    assert needs(graph) == {
        "app@0.1.0": "log@0.3.0 log@0.4.0 (git+g#1f) part@0.1.0",
        "part@0.1.0": "app@0.1.0 log@0.4.0 (registry+r)",
    }
    text += """>>> part/Cargo.toml
package.name = "part"
target.'cfg(unix)'.dev-dependencies.logger.workspace = true
>>> Cargo.toml
package.name = "app"
dependencies = {log = "0.3", part.path = "part"}
"""
    assert project(text).roots == ("app@0.1.0",)  # with no workspace, it has no members
    text += 'workspace.dependencies.logger.package = "log"'
    assert needs(project(text, production=True))["part@0.1.0"] == "app@0.1.0"


def test_uv(project):
    graph = read(text := GRAPHS["uv"][0])
    assert graph.roots == ("app", "app:dev")
    assert needs(graph) == {
        "app": "num@1 web[fast]@2",
        "app:dev": "num@2",
        "web[fast]@2": "num@2 web@2",
        "workspace:lint": "num@1",
    }
    first = savings_of(read(text, production=True)).direct()[0]
    assert (first["vertices"], first["packages"], first["bytes"]) == (3, 2, 70)
    assert rows(graph)["app", "web[fast]@2"] == 1
    assert read(text, platform="win32-x86").attributes["size"]["web@2"] == 60
    text += '>>> pyproject.toml\nproject.name = "App"\ntool.uv.default-groups = []'
    assert project(text).roots == ("app",)


def test_a_requirement_is_one_row_with_its_extras():
    more = """{ name = "web", extra = ["b"], marker = "sys_platform == 'linux'" },"""
    text = GRAPHS["uv"][0].replace('["fast"] },', f'["fast"] }},\n{more}')
    assert needs(read(text, platform="linux"))["app"] == "num@1 web[b,fast]@2"
    assert needs(read(text, platform="macos"))["app"] == "num@1 web[fast]@2"


def test_a_name_selects_its_requirements_with_extras():
    text = GRAPHS["uv"][0].replace('dev = [{ name = "num", version = "2" }]', "")
    text = text.replace('lint = [{ name = "num", specifier = ">=1" }]', "")
    question = sb.Question(io.StringIO(text))
    assert question.why("web").to_dict()["needed_by"] == ["web[fast]@2"]
    for closed, cut_off in (("--close", "web"), 1), (("--edge", "app", "web"), 3):
        assert answer("what-if", "-", *closed, stdin=text)["cut_off"] == cut_off


def test_the_python_is_one_that_the_file_is_for(project):
    text = GRAPHS["uv"][0]
    assert "-py3.20." in notes(text.replace(">=3.11", ">=3.20"))
    assert "-py3.9.2." in notes(text.replace(">=3.11", "==3.9.2"))
    refused(text, "for Python '>=3.11', and not 3.8", platform="py3.8")
    only = """supported-markers = ["os_name == 'nt'"]\n[manifest"""
    refused(text.replace("[manifest", only), "not for the platform", platform="linux")
    pinned = GRAPHS["poetry"][0] + ">>> .python-version\n"
    assert "num@1" in project(pinned + "3.10")
    assert "num@2" in project(pinned + "# not 3.10\ncpython-3.13.1")


def test_poetry(project):
    text = GRAPHS["poetry"][0]
    assert (graph := project(text, platform="linux-py3.12")).roots == (
        "app",
        "app:test",
    )
    assert needs(graph) == {
        "app": "web[fast]@2",
        "web[fast]@2": "num@2 web@2",
        "app:test": "num@2",
        "app:docs": "win-colour@1",
    }
    text = text.replace('["web[fast] (', '["web[all] (')
    graph = project(text, platform="windows-py3.9", production=True)
    assert rows(graph) == {("app", "web[all]@2"): 3}
    assert "num@1" in graph
    never = text.replace("python_version >= '3.12'", "<empty>").replace("3.12", "4")
    assert "num@1" in project(never, platform="py3.12")


@pytest.mark.parametrize(
    ("wanted", "version"),
    [("^1.0", 1), ("~1", 1), ("1.*", 1), ("1", 1), (">=1 <2", 1), ("0.5 || ^2", 2)],
)
def test_older_poetry_tells_versions_by_their_ranges(wanted, version, project):
    lock = GRAPHS["poetry"][0].partition(">>>")[0].replace("\nmarkers", "\nunknown")
    manifest = f'[tool.poetry.dependencies]\npython = "^3.9"\nNum = "{wanted}"'
    graph = project(f"{lock}>>> pyproject.toml\n{manifest}")
    assert needs(graph) == {"(project)": f"num@{version}"}


def test_a_missing_manifest_is_named():
    refused(GRAPHS["yarn"][1].partition(">>>")[0], "no package.json lies beside")
    refused(GRAPHS["poetry"][0].partition(">>>")[0], "no pyproject.toml lies beside")


def cyclonedx(components, dependencies, product=None):
    def listed(name, more):
        return {"bom-ref": name, "name": name} | more

    return json.dumps(
        {
            "bomFormat": "CycloneDX",
            "specVersion": "1.6",
            "metadata": {"component": listed("app", product or {})},
            "components": [listed(*component) for component in components],
            "dependencies": [
                {"ref": u, "dependsOn": vs.split()} for u, vs in dependencies.items()
            ],
        }
    )


def spdx(*relations):
    """Each relation is a text such as "a CONTAINS b c"."""
    triples = [(u, k, v) for u, k, *vs in map(str.split, relations) for v in vs]
    names = sorted({name for u, _, v in triples for name in (u, v)})
    keys = "spdxElementId", "relationshipType", "relatedSpdxElement"
    return json.dumps(
        {
            "spdxVersion": "SPDX-2.3",
            "documentDescribes": ["app"],
            "packages": [{"SPDXID": name, "name": name} for name in names],
            "relationships": [dict(zip(keys, t, strict=True)) for t in triples],
        }
    )


def test_an_sbom_is_seen_through_its_wrappers():
    files = [(name, {"type": "application"}) for name in ("npm.json", "api/go.mod")]
    names = "web", "log", "log", "api", "gin"  # one is listed twice
    edges = {"app": "npm.json api/go.mod", "npm.json": "web", "web": "log"}
    edges |= {"api/go.mod": "api", "api": "gin"}
    graph = read(cyclonedx(files + [(name, {}) for name in names], edges))
    assert rows(graph) == {("npm.json", "web"): 2, ("api", "gin"): 1}
    listed = [("own", {}), ("web", {}), ("log", {}), ("/npm.json", {"type": "file"})]
    folder = cyclonedx(listed, {"own": "web", "web": "log"}, {"type": "file"})
    assert rows(read(folder)) == {("own", "web"): 2}


def test_nested_components_count():
    module, shaded = ({"components": [{"bom-ref": v, "name": v}]} for v in "ms")
    listed = [("web", shaded), ("test", {"scope": "excluded"})]
    text = cyclonedx(listed, {"m": "web", "app": "test"}, module)
    assert rows(read(text)) == {("m", "web"): 2, ("app", "test"): 1}
    assert rows(read(text, production=True)) == {("m", "web"): 2}


def test_contents_are_direct_unless_they_are_an_inventory():
    inner = "web DEPENDS_ON log", "log CONTAINS core"
    assert rows(read(spdx("app CONTAINS web log core", *inner))) == {("app", "web"): 3}
    text = spdx("app CONTAINS web log", "web DEPENDS_ON log", "log DEPENDS_ON core")
    assert rows(read(text)) == {("app", "web"): 1, ("app", "log"): 0}


@pytest.mark.parametrize("relation", ["DEPENDS_ON", "CONTAINS"])
def test_a_flat_sbom_has_no_savings(relation):
    assert not rows(read(text := spdx(f"app {relation} a b c")))
    assert "is flat" in notes(text)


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


def metafile(imports, sizes):
    """A file that has no size is in no output."""
    inputs = {v: {} for v in sizes} | {
        u: {"imports": [{"path": v, "external": "*" in v} for v in vs.split()]}
        for u, vs in imports.items()
    }
    shares = {v: {"bytesInOutput": size} for v, size in sizes.items()}
    outputs = {"out": {"entryPoint": "main", "inputs": shares}}
    return json.dumps({"inputs": inputs, "outputs": outputs})


def test_wildcard_imports_are_followed():
    imports = {
        "main": "src/all src/some",
        "src/all": "./x/**/*.json",
        "src/some": "../y/a*",
    }
    sizes = {
        "src/x/a.json": 1,
        "src/x/b/c.json": 2,
        "src/x/d.js": 4,
        "y/ab": 8,
        "y/a/b": 16,
    }
    graph = read(metafile(imports, dict.fromkeys(imports, 100) | sizes))
    assert rows(graph, "bytes") == {("main", "src/all"): 103, ("main", "src/some"): 108}


def test_a_file_that_was_shaken_out_keeps_nothing_in():
    imports = {"main": "dead big omitted", "dead": "big"}
    graph = read(metafile(imports, {"main": 1, "big": 50}))
    assert rows(graph, "bytes") == {
        ("main", "big"): 50,
        ("main", "dead"): 0,
        ("main", "omitted"): 0,
    }


def test_a_barrel_that_bun_leaves_out_may_pass_on_its_folder():
    imports = {"main": "a b", "a": "kit/index.js", "b": "kit/y", "kit/y": "kit/z"}
    graph = read(metafile(imports, dict.fromkeys([*imports, "kit/x", "kit/z"], 1)))
    assert rows(graph, "bytes") == {("main", "a"): 2, ("main", "b"): 1}


def test_a_shared_module_may_shrink_where_a_script_cannot():
    top = json.loads(metafile({"main": "a b", "a": "b"}, {"main": 1, "a": 1, "b": 1}))
    top["inputs"]["a"]["format"] = "esm"
    assert not any(rows(read(json.dumps(top)), "at_least").values())
    top["inputs"]["b"]["format"] = "esm"
    assert all(rows(read(json.dumps(top)), "at_least").values())


@pytest.mark.parametrize("listed", [{}, {"index": 0}])
def test_a_saving_behind_a_shared_barrel_is_a_lower_bound(listed):
    imports = {"main": "a b c", "a": "index", "b": "index", "index": "x y"}
    imports |= {"c": "own", "own": "z"}
    sizes = dict.fromkeys(["main", *"abcxyz"], 1) | {"own": 0} | listed
    graph = read(metafile(imports, sizes))
    assert rows(graph, "bytes") == {
        ("main", "a"): 1,
        ("main", "b"): 1,
        ("main", "c"): 2,
    }
    assert [v for (_, v), is_bound in rows(graph, "at_least").items() if is_bound] == [
        *"ab"
    ]


def test_go_counts_the_modules_that_are_built(project):
    text = """app go@1.22
app web@v1.0.0
app text@v1.10.0
app tool@v1.0.0
web@v1.0.0 text@v1.9.0
web@v1.0.0 text@v1.10.0-rc.1
web@v1.0.0 for-its-tests@v1.0.0
text@v1.9.0 tool@v1.0.0
go@1.22 toolchain@go1.22
"""
    assert read(text).vertices == ("app", "web@v1.0.0", "text@v1.10.0", "tool@v1.0.0")
    assert "Warning: no go.mod" in notes(text)
    text += """>>> go.mod
module "app" // ours
require web v1.0.0 // not indirect
require (
    text v1.10.0 // indirect; a remark
    tool v1.0.0 //indirect
)"""
    assert rows(project(text)) == {("app", "web@v1.0.0"): 2, ("app", "tool@v1.0.0"): 1}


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
        ("pnpm", "'9.0'", "'12.0'", "lockfileVersion '12.0' is unknown"),
        ("pnpm", "real: '1.10'", "real: '1.1'", "'real@1.1', which the file never"),
        ("yarn", "version: 8", "version: 99", "version '99' of yarn.lock is unknown"),
        ("poetry", '"2.1"', '"3.0"', "lock-version '3.0' is unknown"),
        ("uv", "os_name!=''", "os_name", "'os_name' is no marker"),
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
        ("spdx", '"SPDXID": "R"', '"SPDXID": "A"', "declared twice"),
    ],
)
def test_damage_is_named(format, old, new, message):
    assert old in GRAPHS[format][0]
    refused(GRAPHS[format][0].partition(">>>")[0].replace(old, new), message)


@pytest.mark.parametrize("format", ["npm", "cyclonedx", "spdx", "esbuild", "jaeger"])
def test_a_file_that_is_cut_off(format):
    check_every_cut_is_refused(GRAPHS[format][0], format)


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [
        ("go.sum", f"example.org/a v1.0.0 h1:{'A' * 43}=\n", "go mod graph"),
        ("go.mod", "module example.org/a\n\ngo 1.22\n", "go mod graph"),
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
    said = prose("why", "-", "num@1", "--from", "app:dev", stdin=GRAPHS["uv"][0])
    assert said.endswith("Groups and extras that need it: workspace:lint")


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
    rows = run("why", SHOP, "escape", "--csv", "-").stdout.splitlines()
    asked = {row.rpartition(",")[2] for row in rows}
    assert asked == {"asked_about", '"escape@1.0.5"', '"escape@2.1.0"'}
    assert "is a root" in prose("why", SHOP, "shop")
    assert "not served" in prose("why", SHOP, "numbers", "--close", "charts")
    assert "did you mean 'zones@2.3.0'" in refusal("why", SHOP, "zone")
    assert "escape@2.1.0" in refusal("why", SHOP, "shop", "escape")


def test_what_if_takes_a_name_that_has_several_versions():
    found = answer("what-if", SHOP, "--edge", "charts", "escape")
    assert found["cut_off_vertices"] == ["escape@1.0.5"]
    said = refusal("what-if", SHOP, "--vertex", "escape")
    assert said.endswith("choose among escape@1.0.5, escape@2.1.0")
