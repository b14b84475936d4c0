"""A file being read, and the chunks that it comes in."""

import io
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain
from pathlib import Path
from typing import IO, Any, TypeAlias

from strongbridge._extras import import_extra, install_command
from strongbridge._inputs.vertex_index import show
from strongbridge.errors import ArgumentTypeError, Error, FormatError

File: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]

BLOCK = 1 << 20
MAX_LINE = 16 << 20

_RECORD: ContextVar[list[Path] | None] = ContextVar("files_read", default=None)


@contextmanager
def recording(files: list[Path]) -> Iterator[None]:
    """Add to `files` each file that is read meanwhile, so that none is replaced."""
    token = _RECORD.set(files)
    try:
        yield
    finally:
        _RECORD.reset(token)


def record_reading(*paths: Path) -> None:
    """Tell the open `recording`, if there is one, that these files are read."""
    if (files := _RECORD.get()) is not None:
        files += (path.absolute() for path in paths)


class Source:
    """A file that is being read: its name, its content, and the notes taken on it.

    A reader takes the content once, as `blocks` or as `chunks`. Blocks are UTF-8,
    though unchecked, and every line in them ends in one newline.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.file_name = Path(name).name.lower()  # of the content, once unpacked
        # The files in a folder. `head` is the start of the first.
        self.parts: list[Path] = []
        self.path: Path | None = None  # unless the content had to be unpacked
        self.member = name  # the name of the content in a zip archive, if it is in one
        # The other files in that archive.
        self.neighbours: Mapping[str, Callable[[], bytes]] | None = None
        self.encoding: str | None = None  # as the caller gave it
        self.layer: str | int | None = None  # the caller's choice, until it is used
        self.stored_size = 0  # so far, before any unpacking
        self.is_workbook = False
        self.notes: list[str] = []
        self.columns: dict[str, str] = {}  # what the file calls each value on edges
        self.head = b""  # the first block, to guess from
        self.ends_mid_line = False
        self.blocks: Iterator[bytes] = iter(())
        self.chunks: Iterator[bytes] = iter(())  # instead of blocks: lines untouched
        self.is_unicode = False  # given as text, whatever the file declares
        self.document: Any = None  # once `parse_json` has read it

    @property
    def suffix(self) -> str:
        """The suffix of the content in small letters: ".csv" for roads.CSV.gz."""
        return Path(self.file_name).suffix

    def error(
        self, problem: str, line: int = 0, kind: type[Error] = FormatError
    ) -> Error:
        """Return an error that names the file, and the line unless it is 0."""
        name = self.name if self.name.isprintable() else show(self.name)
        return kind(f"{name}, line {line}: {problem}" if line else f"{name}: {problem}")

    def beside(self, name: str) -> bytes | None:
        """Return a file in the same folder or archive, whatever its letter case."""
        neighbours = self.neighbours
        if neighbours is None and Path(self.name).is_file():
            paths = Path(self.name).parent.iterdir()
            neighbours = {
                path.name: path.read_bytes for path in paths if path.is_file()
            }
        alike = [other for other in neighbours or () if other.lower() == name.lower()]
        if not neighbours or not alike:
            return None
        name = name if name in alike else alike[0]
        if self.neighbours is None:
            record_reading(Path(self.name).with_name(name))
        return neighbours[name]()

    def local_path(self, spare: Path) -> Path:
        """Return a path for a library to read: the file's own, or a copy at `spare`.

        It is absolute, so that no library takes it for an address.
        """
        if self.path is not None and self.path.is_file():
            path = self.path.absolute()
            if str(path).isprintable():
                return path
        with spare.open("wb") as copy:
            copy.writelines(self.chunks)
        return spare

    def import_extra(self, module: str, extra: str, need: str) -> Any:
        """Return a library, or raise with the `need` and the command to meet it."""
        if (found := import_extra(module, extra)) is None:
            raise self.error(f"{need}: {install_command(extra)}")
        return found


def path_of(file: object, method: str) -> str | None:
    """Return a caller's path as text, or None for an open file with this method."""
    if isinstance(file, str | os.PathLike):
        if "\0" in (name := os.fsdecode(file)) or not name:
            raise FormatError(f"{show(name)} is not a file name")
        return name
    if not hasattr(file, method):
        raise ArgumentTypeError(f"give a path or an open file, not {show(file)}")
    return None


def starts_with(signature: bytes) -> Callable[[Source], bool]:
    """Return a test of a file's first bytes against a pattern, in any letter case."""
    return lambda source: bool(
        re.match(signature, source.head, re.IGNORECASE | re.DOTALL)
    )


def read_chunks(source: Source, stream: IO[Any] | io.BufferedIOBase) -> Iterator[bytes]:
    """Yield the content of a stream of text or bytes, as chunks of bytes."""

    def parts() -> Iterator[bytes]:
        while part := stream.read(BLOCK):
            if isinstance(part, str):
                part, source.is_unicode = part.encode("utf-8", "surrogateescape"), True
            yield part

    try:
        yield from gathered(parts())
    except UnicodeError as error:
        raise source.error(f"{error}; open the file in binary mode") from error
    except EOFError as error:  # from a decompressor, which may be the caller's
        raise source.error("the file is cut off") from error


def gathered(parts: Iterable[bytes]) -> Iterator[bytes]:
    """Yield full chunks, even from a stream that gives a little at a time."""
    waiting: list[bytes] = []
    size = 0
    for part in parts:
        waiting.append(part)
        size += len(part)
        if size >= BLOCK:
            yield b"".join(waiting)
            waiting, size = [], 0
    yield b"".join(waiting)


def peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Return the first chunk, and all the chunks including that one."""
    first = next(chunks, b"")
    return first, chain([first], chunks)
