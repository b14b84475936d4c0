"""What every reader takes and gives, besides its `Source`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from strongbridge._inputs.numbering import Numbered
from strongbridge.formats.streams.source import Source


class Options(NamedTuple):
    """What the caller said; None leaves it to the reader."""

    format: str | None = None
    columns: tuple[str | int, ...] | None = None
    header: bool | None = None
    label: str | None = None


class Parsed(NamedTuple):
    """The entries of a file, one edge for each."""

    format: str
    edges: Numbered
    multigraph: bool  # unless the caller says otherwise
    undirected: bool = False
    attributes: dict[str, dict[Any, Any]] | None = None


Reader = Callable[[Source, Options], Parsed]
