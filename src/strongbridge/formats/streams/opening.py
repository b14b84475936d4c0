"""Open and decode a file, and hand it out in blocks of whole lines."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from typing import IO, Any

from strongbridge._kernels.text.splitter import with_newlines
from strongbridge._memory import is_lack_of_memory
from strongbridge.errors import FormatError, TooLargeError
from strongbridge.formats.streams.decoding import as_utf8
from strongbridge.formats.streams.layers import refuse_project
from strongbridge.formats.streams.source import (
    BLOCK,
    MAX_LINE,
    File,
    Source,
    path_of,
    peek,
    read_chunks,
    record_reading,
)
from strongbridge.formats.streams.unpacking import unpacked


@contextmanager
def open_source(
    file: File, encoding: str | None = None, layer: str | int | None = None
) -> Iterator[Source]:
    """Open a path or a file as a `Source`, unpacked and decoded.

    The caller's own file stays open.
    """
    with ExitStack() as stack:
        source, stream = _opened(file, stack)
        source.layer, source.encoding = layer, encoding
        chunks = unpacked(source, _counted(source, read_chunks(source, stream)), stack)
        chunks, start = iter(as_utf8(source, chunks, encoding)), list[bytes]()
        blocks = _whole_lines(source, _recorded(source, chunks, start))
        source.head, source.blocks = peek(blocks)
        source.chunks = chain(start, chunks)
        if not source.head or (len(source.head) < 1000 and source.head.isspace()):
            raise source.error("the file is empty")
        try:
            yield source
        except FormatError as error:
            if is_lack_of_memory(error.__cause__):  # so the file may well be good
                raise MemoryError from error
            raise
        except RecursionError:  # only JSON is read by recursion without a limit of ours
            problem = "the nesting is past the limit of Python's JSON parser"
            raise source.error(problem, kind=TooLargeError) from None


@contextmanager
def open_lines(
    file: str | IO[bytes], encoding: str | None = None
) -> Iterator[tuple[Source, Iterator[bytes]]]:
    """Open a file or a pipe, and give each line as it arrives, without its end."""
    with ExitStack() as stack:
        source, stream = _opened(file, stack)
        read = getattr(stream, "read1", stream.read)
        chunks = _counted(source, iter(lambda: read(BLOCK), b""))
        yield source, _lines(as_utf8(source, unpacked(source, chunks, stack), encoding))


def _counted(source: Source, chunks: Iterator[bytes]) -> Iterator[bytes]:
    for chunk in chunks:
        source.stored_size += len(chunk)
        yield chunk


def _lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield lines. Of one past the limit, only enough is kept to show that."""
    rest = bytearray()
    for chunk in _with_newlines(chunks):
        first, *later = chunk.split(b"\n")
        if len(rest) <= MAX_LINE:
            rest += first
        for line in later:
            yield bytes(rest)
            rest = bytearray(line)
    if rest:
        yield bytes(rest)


def _opened(file: Any, stack: ExitStack) -> tuple[Source, IO[Any]]:
    if (name := path_of(file, "read")) is None:
        if isinstance(name := getattr(file, "name", None), str) and name:
            record_reading(Path(name))
            return Source(name), file
        return Source("<input>"), file
    source = Source(name)
    source.path = path = Path(name)
    if path.is_dir():
        refuse_project(source, (inner.name for inner in path.iterdir()))
        source.parts = _parquet_parts(path)
    record_reading(path, *source.parts)
    first = source.parts[0] if source.parts else path
    return source, stack.enter_context(first.open("rb"))


def _parquet_parts(folder: Path) -> list[Path]:
    """Return the parts of a data set, also those in folders such as `year=2020`."""
    parts = []
    for path in sorted(folder.iterdir()):
        if "=" in path.name and path.is_dir() and not path.is_symlink():
            parts += _parquet_parts(path)
        elif path.suffix in (".parquet", ".parq", ".pq") and path.name[0] not in "._":
            parts += [path] * path.is_file()
    return parts


def _recorded(
    source: Source, chunks: Iterator[bytes], start: list[bytes]
) -> Iterator[bytes]:
    """Keep the chunks that it takes to find the head."""
    for chunk in chunks:
        if not source.head:
            start.append(chunk)
        yield chunk


def _with_newlines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    after_return = False
    for chunk in chunks:
        if after_return:
            chunk = chunk.removeprefix(b"\n")
        after_return = chunk.endswith(b"\r")
        yield with_newlines(memoryview(chunk)) if b"\r" in chunk else chunk


def _whole_lines(source: Source, chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield blocks that end where a line does.

    A line past the limit is cut there, for the reader to refuse by its number.
    """
    start = last = b""  # an unfinished line, and the chunk that goes on from it
    for chunk in _with_newlines(chunks):
        # Stay one chunk behind, so that a small file comes as a single block.
        if end := last.rfind(b"\n") + 1:
            yield start + memoryview(last)[:end]
            start = b""
        start, last = start + last[end:], chunk
        if len(start) > MAX_LINE:
            last = b""
            break
    if rest := start + last:
        source.ends_mid_line = not rest.endswith(b"\n")
        yield rest + b"\n" * source.ends_mid_line
