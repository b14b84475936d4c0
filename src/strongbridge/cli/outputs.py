"""Output files: never in place of an input, and written whole or not at all."""

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import IO, Any

import click

from strongbridge.cli.bar import bar_hidden
from strongbridge.cli.files import check_inputs
from strongbridge.cli.terminal import say
from strongbridge.formats.writing.files import compressed, replace


def _is_standard_output(output: str) -> bool:
    """Return whether an argument is `-`, or another name for the same stream."""
    return output == "-" or (output != os.devnull and _same(output, sys.stdout))


def _check_output(output: str, inputs: Iterable[str]) -> None:
    if output == "-":
        return
    path = Path(os.path.realpath(output))
    sources = (sys.stdin if file == "-" else file for file in inputs)
    if any(_same(str(path), source) for source in sources):
        reason = "it is also an input"
    elif path.is_dir() or output.endswith(("/", os.sep)):
        reason = "it is a folder"
    elif not path.parent.is_dir():
        reason = "its folder does not exist"
    elif not os.access(output if Path(output).exists() else path.parent, os.W_OK):
        reason = "permission is denied"
    else:
        return
    raise click.ClickException(f"cannot write {output!r}: {reason}")


def check_outputs(
    outputs: Mapping[str, str | None], *, inputs: Sequence[str], as_json: bool
) -> bool:
    """Fail, before any work is done, if an option's output must not or cannot be
    written. Return whether one of them, or JSON, takes standard output.
    """
    check_inputs(*inputs)
    options: dict[str, str] = {}
    for option, output in {**outputs, "--json": "-" if as_json else None}.items():
        if output is not None:
            _check_output(output, inputs)
            place = "-" if _is_standard_output(output) else os.path.realpath(output)
            if (other := options.setdefault(place, option)) != option:
                what = "standard output" if place == "-" else "a file"
                raise click.UsageError(f"{other} and {option} cannot share {what}.")
    return "-" in options


def save(output: str, parts: Iterable[str]) -> None:
    """Write text as UTF-8, compressed if the name asks, and whole or not at all."""
    data = (part.encode("utf-8", "backslashreplace") for part in parts)
    if _is_standard_output(output):
        if sys.stdout and sys.stdout.isatty():
            say("".join(parts).removesuffix("\n").split("\n"))
        else:
            for chunk in data:
                with bar_hidden(sys.stdout):
                    click.echo(chunk, nl=False)
        return
    _replace(output, compressed(output, data))


def save_bytes(output: str, data: bytes) -> None:
    """Write a file whole or not at all. On standard output it must be UTF-8."""
    if _is_standard_output(output):
        save(output, [data.decode()])
    else:
        _replace(output, [data])


def _replace(output: str, data: Iterable[bytes]) -> None:
    try:
        replace(output, data)
    except OSError as error:
        message = f"cannot write {output!r}: {error.strerror}"
        raise click.ClickException(message) from error


def _same(path: str, other: str | IO[Any] | None) -> bool:
    """Return whether a path leads to the file of another path, or of a stream."""
    try:
        if isinstance(other, str):
            return Path(path).samefile(other)
        return other is not None and os.path.samestat(
            Path(path).stat(), os.fstat(other.fileno())
        )
    except OSError:
        return False
