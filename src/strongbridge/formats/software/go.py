"""Read the output of `go mod graph`, cut down to the modules that Go builds."""

import re
from pathlib import Path
from typing import Any

from strongbridge._inputs.vertex_index import show
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.software.fields import Manifest, manifest_beside, plain_text
from strongbridge.formats.software.packages import Packages
from strongbridge.formats.streams.source import Source

_PRUNING = 1, 17  # from this version of Go, go.mod lists every module that is built

Directives = dict[str, list[list[str]]]  # the words of each line, by its verb


def read_go_graph(source: Source, options: Options) -> Parsed:
    """Read the modules that are built, each in the version that Go selects."""
    packages, requires = Packages(source, options), _requirements(source)
    mains = [module for module in requires if "@" not in module]
    manifests = _manifests(source, mains)
    built = _built(requires, mains, manifests)
    for name, module in built.items():
        packages.add(name, name, module.partition("@")[2])
    indirect = []
    for name, module in built.items():
        lines = manifests.get(name, {}).get("require", [])
        is_direct = {words[0]: "indirect" not in words[2:4] for words in lines}
        for other in _names(requires.get(module, [])):
            if other in built and is_direct.get(other, True):
                packages.need(name, other)
            elif other in built:
                indirect.append((name, other))
    # What no other module requires, such as a tool, is the main module's own.
    unneeded = set(packages.unneeded())
    for name, other in indirect:
        if other in unneeded:
            packages.need(name, other)
    source.notes.append(
        "Each module counts once, in the version that is built. Dropping one saves "
        "more if others require modules that they do not import."
    )
    if len(manifests) < len(mains):
        source.notes.append(
            "Warning: no go.mod of this module lies beside the graph, so its indirect "
            "requirements count as direct, and the savings are too small."
        )
    return packages.parsed("go", mains)


def _requirements(source: Source) -> dict[str, list[str]]:
    requires: dict[str, list[str]] = {}
    for number, line in enumerate(plain_text(source).split("\n"), 1):
        if len(words := line.split()) == 2:
            requires.setdefault(words[0], []).append(words[1])
        elif words:
            raise source.error(f"expected two modules, not {show(line):.80}", number)
    return requires


def _names(modules: list[str]) -> list[str]:
    return [module.partition("@")[0] for module in modules]


def _built(
    requires: dict[str, list[str]], mains: list[str], manifests: dict[str, Directives]
) -> dict[str, str]:
    """Return `{name: name@version}`. Go selects the highest required version."""
    versions: dict[str, set[str]] = {}
    for module in dict.fromkeys(m for modules in requires.values() for m in modules):
        versions.setdefault(module.partition("@")[0], set()).add(module)
    wanted = versions.keys() - {"go", "toolchain"}
    if all(_lists_all(requires[main], manifests.get(main, {})) for main in mains):
        wanted &= {name for main in mains for name in _names(requires[main])}
    selected = {n: max(versions[n], key=_precedence) for n in versions if n in wanted}
    own = {main: main for main in mains}
    return own | selected | own


def _lists_all(required: list[str], manifest: Directives) -> bool:
    """Return whether a module's version of Go lists all that is built in go.mod."""
    stated = [module[3:] for module in required if module.startswith("go@")]
    stated += [words[0] for words in manifest.get("go", [])]
    numbers = re.findall(r"\d{1,9}", stated[0]) if stated else []
    return tuple(map(int, numbers)) >= _PRUNING


def _precedence(module: str) -> tuple[Any, ...]:
    """Return the order of semantic versions: a release follows its previews."""
    version = module.partition("@v")[2].partition("+")[0]
    release, _, preview = version.partition("-")

    def parts(text: str) -> list[tuple[bool, int, str]]:
        return [(not p.isdigit(), len(p) * p.isdigit(), p) for p in text.split(".")]

    return parts(release), not preview, parts(preview)


def _manifests(source: Source, mains: list[str]) -> dict[str, Directives]:
    """Return the go.mod of each main module that has one, by the module's name."""

    def find(path: str) -> Directives:
        if Path(source.name).is_file():
            found = manifest_beside(source, path, _directives)
        else:  # a graph that is piped in comes from the current folder
            found = Manifest(Path(path), _directives) if Path(path).is_file() else None
        return found.top if found else {}

    folders = [".", *(words[0] for words in find("go.work").get("use", []))]
    manifests = (find(f"{folder}/go.mod") for folder in folders)
    named = {found["module"][0][0]: found for found in manifests if "module" in found}
    return {main: named[main] for main in mains if main in named}


def _directives(source: Source) -> Directives:
    """Parse a go.mod or a go.work. The last word of each line is its comment."""
    found: Directives = {}
    block: list[str] = []
    for line in plain_text(source).split("\n"):
        code, _, comment = line.partition("//")
        words = block + re.findall(r'[()]|[^\s"()]+', code)
        if words[1:] == ["("]:
            block = words[:1]
        elif ")" in words:
            block = []
        elif len(words) > 1:
            mark = comment.partition(";")[0].strip()
            found.setdefault(words[0], []).append([*words[1:], mark])
    return found
