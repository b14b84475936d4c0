"""Read the metafile of esbuild or Bun: which file imports which, and their sizes."""

import posixpath
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import Any

from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.software.packages import Packages
from strongbridge.formats.streams.json import parse_json
from strongbridge.formats.streams.source import Source


def is_metafile(top: Any) -> bool:
    """Return whether parsed JSON is a bundler's metafile."""
    has_keys = isinstance(top, dict) and top.keys() == {"inputs", "outputs"}
    return has_keys and isinstance(top["inputs"], dict)


def read_metafile(source: Source, options: Options) -> Parsed:
    """Read the source files of a bundle, whose entry points are the roots."""
    top, files = parse_json(source), Packages(source, options)
    inputs = files.field(top, "inputs", {})
    sizes: Counter[str] = Counter()  # of the files that some output lists
    entries, split = [], False
    for output in files.field(top, "outputs", {}).values():
        entries.append(files.field(output, "entryPoint", ""))
        split |= any(is_lazy for _, is_lazy in _imports(files, "", output, []))
        for path, share in files.field(output, "inputs", {}).items():
            sizes[path] += files.size(share, "bytesInOutput")
    bundled = sorted({*sizes, *entries} & inputs.keys())
    imports, lazy = {}, set[str]()
    for path, entry in inputs.items():
        found = [*_imports(files, path, entry, bundled)]
        imports[path] = [target for target, _ in found]
        lazy.update(target for target, is_lazy in found if split and is_lazy)
    # Bun leaves out some of the files that add nothing.
    imported = (v for found in imports.values() for v in found if v != "bun:wrap")
    for path in dict.fromkeys([*inputs, *imported]):
        files.add(path, path, size=sizes[path])
    _link(files, {path: imports[path] for path in bundled})
    _link(files, barrels := _unlisted_barrels(files, imports, bundled, entries))
    for path in {*bundled, *barrels}.difference(entries):
        is_module = files.field(inputs.get(path, {}), "format", "") == "esm"
        if is_module if sizes[path] else imports.get(path, True):
            files.mark(path, divisible=True)
    # Code splitting makes an entry point of each file that is imported on demand.
    lazy.difference_update(files.unneeded())
    roots = [path for path in entries if path in inputs and path not in lazy]
    return files.parsed("esbuild", roots, inputs)


def _link(files: Packages, imports: dict[str, list[str]]) -> None:
    for path, targets in imports.items():
        for target in filter(files.index.__contains__, targets):
            files.need(path, target)


def _imports(
    files: Packages, importer: str, entry: Any, paths: list[str]
) -> Iterator[tuple[str, bool]]:
    """Yield each imported file, and whether it is imported on demand."""
    for item in files.field(entry, "imports", []):
        path, is_lazy = files.text(item, "path"), item.get("kind") == "dynamic-import"
        if not files.field(item, "external", False):
            yield path, is_lazy
        elif "*" in path and path.startswith("."):  # which is bundled all the same
            pattern = posixpath.join(posixpath.dirname(importer), path)
            for match in _matches(posixpath.normpath(pattern), paths):
                yield match, is_lazy


def _matches(pattern: str, paths: list[str]) -> Iterator[str]:
    """Yield the sorted paths that fit, where `**/` is any folders and `*` any name."""
    start = pattern.partition("*")[0]
    wild = {"**/": "(?:.*/)?", "*": "[^/]*"}
    parts = re.split(r"(\*\*/|\*)", pattern, maxsplit=8)  # more would be slow to match
    fits = re.compile("".join(wild.get(part) or re.escape(part) for part in parts))
    after = islice(paths, bisect_left(paths, start), None)
    return filter(fits.fullmatch, takewhile(lambda path: path.startswith(start), after))


def _unlisted_barrels(
    files: Packages,
    imports: dict[str, list[str]],
    bundled: list[str],
    entries: list[str],
) -> dict[str, list[str]]:
    """Return what is passed on by the files that no output lists.

    Such a file was shaken out and keeps nothing in, unless a bundled file has no other
    way in. An `index` may also pass on the files of its folder.
    """
    orphans = sorted(set(bundled).intersection(files.unneeded()).difference(entries))
    passed, importers = {}, dict[str, list[str]]()
    for path in sorted(map(str, files.index.keys() - bundled)):
        folder, name = posixpath.split(path)
        is_index, inside = name.startswith("index."), posixpath.join(folder, "")
        if path not in imports:
            among = bundled if is_index else orphans
            passed[path] = list(_matches(f"{inside}**/*", among))
        elif is_index:
            passed[path] = [v for v in imports[path] if v.startswith(inside)]
        for target in imports.get(path, ()):
            importers.setdefault(target, []).append(path)
    for path in orphans:  # the list grows
        for importer in importers.pop(path, ()):
            passed[importer] = imports[importer]
            orphans.append(importer)
    return {path: targets for path, targets in passed.items() if targets}
