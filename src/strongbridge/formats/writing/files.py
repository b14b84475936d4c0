"""Compress data, and put it in a file whole or not at all."""

import errno
import io
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from strongbridge.errors import FormatError
from strongbridge.formats.streams.growth import grows_too_much

COMPRESSED = (".gz", ".bz2", ".xz", ".zip")


def replace(file: str, data: Iterable[bytes]) -> None:
    """Write a file. One that is there stays until the new one is whole."""
    path = Path(file)
    try:
        if file.endswith(("/", os.sep)):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if path.exists() and not path.is_file():  # a pipe or a device
            with path.open("wb") as stream:
                stream.writelines(data)
        elif path.exists() and not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        else:
            _swap(Path(os.path.realpath(path)), data)
    except OSError as error:  # name the caller's file, not the draft
        raise OSError(error.errno, error.strerror, file) from error


def _swap(path: Path, data: Iterable[bytes]) -> None:
    draft = path.with_name(f".strongbridge-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            if path.exists():
                shutil.copymode(path, draft)
            stream.writelines(data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def compressed(file: str, data: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the data as the file's suffix asks. Equal data give equal bytes."""
    path = Path(file)
    if path.suffix.lower() not in COMPRESSED:
        yield from data
        return
    packed, size, items = io.BytesIO(), 0, 0
    with ExitStack() as stack:
        stream = _compressor(path, packed, stack)
        for chunk in data:
            size += stream.write(chunk)
            # These are the marks that the readers count as items.
            items += sum(map(chunk.count, b"[{,-<\n"))
    if grows_too_much(packed.tell(), size, max(items, size // 8)):
        raise FormatError(
            "the graph shrinks so much that it is past the limit for reading it "
            "back; write it uncompressed"
        )
    yield packed.getvalue()


def _compressor(path: Path, packed: io.BytesIO, stack: ExitStack) -> Any:
    import bz2
    import gzip
    import lzma
    import zipfile

    match path.suffix.lower():
        case ".gz":
            return stack.enter_context(gzip.GzipFile("", "wb", 6, packed, mtime=0))
        case ".bz2":
            return stack.enter_context(bz2.BZ2File(packed, "wb"))
        case ".xz":
            return stack.enter_context(lzma.LZMAFile(packed, "wb"))
    member = zipfile.ZipInfo(path.stem.encode(errors="replace").decode())
    member.compress_type, member.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
    archive = stack.enter_context(zipfile.ZipFile(packed, "w"))
    return stack.enter_context(archive.open(member, "w", force_zip64=True))
