"""Unpack gzip, bzip2, xz and zip data, within a limit on its growth."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from strongbridge.errors import TooLargeError
from strongbridge.formats.streams.growth import check_growth
from strongbridge.formats.streams.source import (
    BLOCK,
    Source,
    gathered,
    peek,
    read_chunks,
)

_COMPRESSION = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P))"
    rb"|(?P<xz>\xfd7zXZ\0)|(?P<zip>PK(?:\x03\x04|\x05\x06))"
)


class _Packed(io.RawIOBase):
    """Chunks as the file that a decompressor wants."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._current = io.BytesIO()

    def read(self, size: int = -1) -> bytes:
        if not (data := self._current.read(size)):
            self._current = io.BytesIO(next(self._chunks, b""))
            data = self._current.read(size)
        return data


def unpacked(
    source: Source, chunks: Iterator[bytes], stack: ExitStack
) -> Iterator[bytes]:
    """Yield the content of a compressed file, and that of any other as it is."""
    first, chunks = peek(chunks)
    if not (magic := _COMPRESSION.match(first)):
        yield from chunks
        return
    import bz2
    import gzip
    import lzma
    import zipfile
    import zlib

    from strongbridge.formats.streams.archive import open_member

    kind, packed, size = magic.lastgroup, _Packed(chunks), 0
    source.path = None
    if source.suffix in (".gz", ".bz2", ".xz"):
        source.file_name = Path(source.file_name).stem
    try:
        if kind == "zip":
            chunks = read_chunks(source, open_member(source, packed, stack))
        elif kind == "gzip":
            chunks = read_chunks(
                source, stack.enter_context(gzip.GzipFile(fileobj=packed))
            )
        else:
            start = bz2.BZ2Decompressor if kind == "bzip2" else lzma.LZMADecompressor
            chunks = gathered(_streams(packed, start))
        for chunk in chunks:
            size += len(chunk)
            check_growth(source, size, 0, f"{kind} data")
            yield chunk
    except (OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        raise source.error(f"the {kind} data is damaged or cut off: {error}") from error
    except TooLargeError:
        raise
    except MemoryError as error:  # an LZMA header may claim a dictionary of 4 GiB
        problem = f"the {kind} data needs more memory than there is"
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
