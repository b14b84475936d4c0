"""The metafile of esbuild or Bun: which file imports which, and what each weighs."""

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
    return (
        isinstance(top, dict)
        and top.keys() == {"inputs", "outputs"}
        and isinstance(top["inputs"], dict)
    )


def read_metafile(source: Source, options: Options) -> Parsed:
    top, files = parse_json(source), Packages(source, options)
    inputs = files.field(top, "inputs", {})
    sizes: Counter[str] = Counter()  # of the files that some output lists
    entries, split = [], False
    for output in files.field(top, "outputs", {}).values():
        entries.append(files.field(output, "entryPoint", ""))
        split |= any(is_lazy for _, is_lazy in _imports(files, "", output, []))
        for path, share in files.field(output, "inputs", {}).items():
            sizes[path] += files.size(share, "bytesInOutput")
    paths, imports, lazy = sorted(inputs), {}, set[str]()
    for path, entry in inputs.items():
        files.add(path, path, size=sizes[path])
        # Bun leaves out some of the files that it has shaken out.
        found = [
            pair for pair in _imports(files, path, entry, paths) if pair[0] in inputs
        ]
        imports[path] = [target for target, _ in found]
        lazy.update(target for target, is_lazy in found if split and is_lazy)
    bundled = {*sizes, *entries} & inputs.keys()
    for path in bundled:
        for target in imports[path]:
            files.need(path, target)
    passing = _unlisted_barrels(files, imports, bundled, entries)
    for path in passing:
        for target in imports[path]:
            files.need(path, target)
    for path in (bundled | passing).difference(entries):
        if not sizes[path] and imports[path]:
            files.mark(path, barrel=True)
    # Code splitting makes an entry point of each file that is imported on demand.
    lazy.difference_update(files.unneeded())
    roots = [path for path in entries if path in files and path not in lazy]
    return files.parsed("esbuild", roots, inputs)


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
            yield from (
                (p, is_lazy) for p in _matches(posixpath.normpath(pattern), paths)
            )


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
    bundled: set[str],
    entries: list[str],
) -> set[str]:
    """Return the files that no output lists, but through which a bundled one comes in.

    The other unlisted files were shaken out, and so keep nothing in.
    """
    importers: dict[str, list[str]] = {}
    for path in imports.keys() - bundled:
        for target in imports[path]:
            importers.setdefault(target, []).append(path)
    found = [*bundled.intersection(files.unneeded()).difference(entries)]
    for path in found:  # the list grows
        found += importers.pop(path, ())
    return set(found) - bundled
