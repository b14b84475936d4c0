"""Checked values from a parsed lock file, and from the manifests that go with it."""

import glob
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from strongbridge._inputs.vertex_index import show
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import Source
from strongbridge.formats.streams.text import read_text

T = TypeVar("T", str, int, bool, list[Any], dict[str, Any])

_KINDS = {
    str: "text",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}


class Fields:
    """Takes values out of a file's records, or raises an error that names the file."""

    def __init__(self, source: Source) -> None:
        self.source = source

    def field(self, record: Any, key: str, default: T) -> T:
        """Return a record's value, which is of the default's type."""
        if not isinstance(record, dict):
            raise self.source.error(f"expected an object, not {show(record):.80}")
        if (value := record.get(key)) is None:
            return default
        if type(value) is not type(default):
            kind = _KINDS[type(default)]
            raise self.source.error(f"{show(key)} is {show(value):.80}, not {kind}")
        return value

    def table(self, record: Any, *keys: str) -> dict[str, Any]:
        """Return the object at the end of a path of keys, or an empty one."""
        for key in keys:
            record = self.field(record, key, {})
        return dict(record)

    def text(self, record: Any, key: str) -> str:
        """Return a text that the record must have."""
        if not (value := self.field(record, key, "")):
            raise self.source.error(f"{show(key)} is missing in {show(record):.80}")
        return value

    def texts(self, record: Any, key: str) -> list[str]:
        """Return a list of texts. One text alone counts as such a list."""
        if isinstance(record, dict) and isinstance(record.get(key), str):
            return [record[key]]
        for item in (items := self.field(record, key, [])):
            if not (item and type(item) is str):
                self.text({key: item}, key)  # raises
        return items

    def size(self, record: Any, key: str) -> int:
        """Return a number of bytes, or 0 if the record has none."""
        if not 0 <= (size := self.field(record, key, 0)) < 2**53:
            raise self.source.error(f"{show(key)} is {show(size)}, which is not a size")
        return size


class Manifest(Fields):
    """A project's own file, such as package.json. `top` is its content."""

    def __init__(self, path: Path, parse: Callable[[Source], Any]) -> None:
        with open_source(path) as source:
            super().__init__(source)
            self.top, self.folder = parse(source), path.parent

    def folders(self, patterns: Iterable[str]) -> list[Path]:
        """Return the folders that fit, and that hold a manifest of the same name."""
        name, found = Path(self.source.name).name, dict[Path, bool]()
        for pattern in patterns:
            wanted = f"{pattern.removeprefix('!') or '.'}/{name}"
            # `Path.glob` refuses some patterns that manifests have.
            paths = glob.glob(wanted, root_dir=self.folder, recursive=True)  # noqa: PTH207
            for path in map(Path, sorted(paths)):
                if "node_modules" not in path.parts:
                    found[self.folder / path.parent] = not pattern.startswith("!")
        return [folder for folder, is_wanted in found.items() if is_wanted]


def manifest_beside(
    source: Source, name: str | Path, parse: Callable[[Source], Any]
) -> Manifest | None:
    """Return the file at a path from the source's folder, if there is one."""
    own = Path(source.name)
    try:
        path = own.parent / name
        is_there = own.is_file() and path.is_file() and path.stat().st_size > 0
    except OSError:  # the name may come from a damaged file
        return None
    return Manifest(path, parse) if is_there else None


def missing_manifest(source: Source, name: str, lacks: str) -> Exception:
    """Return the error for a lock file that `lacks` what only a manifest tells."""
    return source.error(f"the file does not say {lacks}, and no {name} lies beside it")


def plain_text(source: Source) -> str:
    """Return all of a file's text."""
    return read_text(source, marks=b"\n[{,=")[:-1].decode()


def parse_toml(source: Source) -> dict[str, Any]:
    """Return a file's TOML, or raise with what is wrong with it."""
    import tomllib

    try:
        return tomllib.loads(plain_text(source))
    except tomllib.TOMLDecodeError as error:
        if "end of document" in str(error):
            raise source.error("the file is cut off") from None
        raise source.error(f"bad TOML: {show(str(error))[1:-1]}") from None
    except ValueError as error:
        if type(error) is not ValueError:
            raise
        raise source.error("a number has thousands of digits") from None
