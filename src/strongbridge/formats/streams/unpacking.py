"""Unpack gzip, bzip2, xz and zip data, within a limit on its growth."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from strongbridge._inputs.labels import show
from strongbridge.errors import TooLargeError
from strongbridge.formats.streams.source import (
    BLOCK,
    Source,
    gathered,
    peek,
    read_chunks,
)

FREE_EXPANSION = 128 << 20  # bytes that any compressed file may give
MAX_EXPANSION = 200  # further bytes for each of its own

_COMPRESSION = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P))"
    rb"|(?P<xz>\xfd7zXZ\0)|(?P<zip>PK(?:\x03\x04|\x05\x06))"
)


def grows_too_much(packed: int, size: int) -> bool:
    """Return whether `size` bytes are more than `packed` bytes may unpack to."""
    return size > FREE_EXPANSION + MAX_EXPANSION * packed


class _Packed(io.RawIOBase):
    """Chunks as the file that a decompressor wants."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._current = io.BytesIO()
        self.size = 0  # so far

    def read(self, size: int = -1) -> bytes:
        if not (data := self._current.read(size)):
            self._current = io.BytesIO(next(self._chunks, b""))
            data = self._current.read(size)
        self.size += len(data)
        return data


def unpacked(
    source: Source, chunks: Iterator[bytes], stack: ExitStack
) -> Iterator[bytes]:
    first, chunks = peek(chunks)
    if not (magic := _COMPRESSION.match(first)):
        yield from chunks
        return
    import bz2
    import gzip
    import lzma
    import zipfile
    import zlib

    kind, packed, size = magic.lastgroup, _Packed(chunks), 0
    if source.suffix in (".gz", ".bz2", ".xz"):
        source.file_name = Path(source.file_name).stem
    try:
        if kind == "zip":
            chunks = read_chunks(source, _zip_member(source, packed, stack))
        elif kind == "gzip":
            chunks = read_chunks(
                source, stack.enter_context(gzip.GzipFile(fileobj=packed))
            )
        else:
            start = bz2.BZ2Decompressor if kind == "bzip2" else lzma.LZMADecompressor
            chunks = gathered(_streams(packed, start))
        for chunk in chunks:
            size += len(chunk)
            if grows_too_much(packed.size, size):
                raise source.error(
                    f"the {kind} data grows more than {MAX_EXPANSION} times, which is "
                    "past the limit; unpack it first if it is sound",
                    kind=TooLargeError,
                )
            yield chunk
    except (OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        raise source.error(f"the {kind} data is damaged or cut off: {error}") from error
    except TooLargeError:
        raise
    except MemoryError as error:  # an LZMA header may claim a dictionary of 4 GiB
        problem = f"the {kind} data is damaged, or needs more memory than there is"
        raise source.error(problem, kind=TooLargeError) from error


def _streams(packed: _Packed, start: Callable[[], Any]) -> Iterator[bytes]:
    """Unpack streams that lie end to end.

    `bz2.open` and `lzma.open` stop without a word where a later one is damaged.
    """
    stream = start()
    while True:
        data = b""
        if stream.eof:
            data = stream.unused_data
            while not (data := data.lstrip(b"\0")):  # padding
                if not (data := packed.read(io.DEFAULT_BUFFER_SIZE)):
                    return
            stream = start()
        elif stream.needs_input and not (data := packed.read(io.DEFAULT_BUFFER_SIZE)):
            raise OSError("it ends too early")
        yield stream.decompress(data, BLOCK)


def _zip_member(source: Source, packed: _Packed, stack: ExitStack) -> IO[bytes]:
    import shutil
    import tempfile
    import zipfile

    # The directory is at the end, and the file may be a pipe.
    copy = stack.enter_context(tempfile.SpooledTemporaryFile(16 * BLOCK))  # noqa: SIM115
    shutil.copyfileobj(packed, copy)
    try:
        archive = stack.enter_context(zipfile.ZipFile(copy))
        names = [
            name
            for name in archive.namelist()
            if not re.search(r"^__MACOSX/|/$|(^|/)\.DS_Store$", name)
        ]
        if len(names) == 1:
            source.file_name = Path(names[0]).name.lower()
            return stack.enter_context(archive.open(names[0]))
    except (RuntimeError, ValueError) as error:  # a password, or a rare method
        raise source.error(f"cannot open the zip archive: {error}") from error
    if "xl/workbook.xml" in names or "content.xml" in names:
        raise source.error("spreadsheets are not supported; save the sheet as CSV")
    raise source.error(
        f"the zip archive must hold one file, not {len(names)}: {show(names)}"
    )
