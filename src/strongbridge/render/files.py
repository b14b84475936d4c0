"""Saving an output file: whole or not at all, and never in place of an input."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

from strongbridge.errors import ArgumentError
from strongbridge.formats.maps import layer_writing
from strongbridge.formats.writing.files import compressed, replace
from strongbridge.questions.caller import CALLER

Inputs = Iterable[str | Path]


def is_standard_output(output: str) -> bool:
    """Return whether an argument is `-`, or another name for the same stream."""
    return output == "-" or (output != os.devnull and _same(output, sys.stdout))


def check_output(output: str, inputs: Inputs) -> None:
    """Raise if a file must not or cannot be written."""
    if output == "-":
        return
    path = Path(os.path.realpath(output))
    if any(_same(str(path), sys.stdin if file == "-" else file) for file in inputs):
        reason = "it is also an input"
    elif path.is_dir() or output.endswith(("/", os.sep)):
        reason = "it is a folder"
    elif not path.parent.is_dir():
        reason = "its folder does not exist"
    elif not os.access(output if Path(output).exists() else path.parent, os.W_OK):
        reason = "permission is denied"
    elif layer_writing.is_geopackage(output) and (log := layer_writing.open_log(path)):
        reason = f"another program has it open, as {log.name!r} shows; close that first"
    else:
        return
    raise ArgumentError(f"cannot write {output!r}: {reason}")


def save_text(output: str, parts: Iterable[str], inputs: Inputs) -> None:
    """Write text as UTF-8, compressed if the name asks."""
    check_output(output, inputs)
    if is_standard_output(output):
        (CALLER.get().write or sys.stdout.writelines)(parts)
    else:
        data = (part.encode("utf-8", "backslashreplace") for part in parts)
        _replace(output, compressed(output, data))


def save_layers(
    output: str, layers: layer_writing.Layers, inputs: Inputs, *, in_degrees: bool
) -> None:
    """Write GeoJSON, or put the layers in a GeoPackage beside those that it has."""
    if not layer_writing.is_geopackage(output):
        return save_text(output, [layer_writing.as_geojson(layers)], inputs)
    check_output(output, inputs)
    data = layer_writing.as_geopackage(layers, Path(output), in_degrees=in_degrees)
    _replace(output, data)


def _replace(output: str, data: Iterable[bytes]) -> None:
    try:
        replace(output, data)
    except OSError as error:
        problem = f"cannot write {output!r}: {error.strerror}"
        raise OSError(error.errno, problem) from error


def _same(path: str, other: str | Path | IO[Any] | None) -> bool:
    """Return whether a path leads to the file of another path, or of a stream."""
    try:
        if isinstance(other, str | Path):
            return Path(path).samefile(other)
        own = Path(path).stat()
        return other is not None and os.path.samestat(own, os.fstat(other.fileno()))
    except OSError:
        return False
