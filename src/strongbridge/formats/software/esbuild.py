"""esbuild's metafile: which file imports which, and what each adds to the bundle."""

from collections import Counter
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
    top, files = parse_json(source), Packages(source)
    inputs = files.field(top, "inputs", {})
    sizes: Counter[str] = Counter()
    entries, split = [], False
    for output in files.field(top, "outputs", {}).values():
        entries.append(files.field(output, "entryPoint", ""))
        split |= any(map(_is_lazy, _imports(files, output)))
        for path, share in files.field(output, "inputs", {}).items():
            sizes[path] += files.size(share, "bytesInOutput")
    for path in inputs:
        files.add(path, path, size=sizes[path])
    lazy = set()
    for path, entry in inputs.items():
        for imported in _imports(files, entry):
            files.need(path, target := files.text(imported, "path"))
            if split and _is_lazy(imported):
                lazy.add(target)
    # Code splitting makes an entry point of each file that is imported on demand.
    lazy.difference_update(files.unneeded())
    roots = [path for path in entries if path in files and path not in lazy]
    return files.parsed("esbuild", options, roots)


def _imports(files: Packages, entry: Any) -> list[Any]:
    listed = files.field(entry, "imports", [])
    return [item for item in listed if not files.field(item, "external", False)]


def _is_lazy(imported: Any) -> bool:
    return bool(imported.get("kind") == "dynamic-import")
