"""What the readers of nested formats share: the text, and the graph found so far."""

from typing import Any, Final

import cython
import numpy as np

from strongbridge._inputs.labels import show
from strongbridge._kernels.base.arrays import Vec
from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.text.tokens import END, UNFINISHED, Tokens
from strongbridge.errors import FormatError, TooLargeError
from strongbridge.formats.documents.described import Described
from strongbridge.formats.streams.source import Source

# Blanks and comments, as they may stand before a signature.
REMARKS = rb"(?:\s++|[#%][^\n]*+|//[^\n]*+|/\*.*?\*/)*+"
MAX_NESTING: Final[i32] = 256

# The ways that an edge runs.
ONE_WAY: Final[i32] = 0
BOTH_WAYS: Final[i32] = 1
AS_THE_GRAPH: Final[i32] = 2

MAX_IMPLIED: Final[i32] = 5000000  # edges and values, plus one for each byte


@cython.final
@cython.cclass
class Document:
    """Gathers vertices, numbered by first appearance, their values and the edges."""

    source: Source
    tokens: Tokens
    numbers: dict[str, int]
    attributes: dict[str, dict[int, Any]]
    _undeclared: dict[int, int]  # vertex -> where an edge first named it
    _tails: Vec
    _heads: Vec
    _ways: Vec
    _allowance: i64

    def __init__(self, source: Source, tokens: Tokens) -> None:
        self.source, self.tokens = source, tokens
        self.numbers, self.attributes, self._undeclared = {}, {}, {}
        self._tails, self._heads, self._ways = Vec(), Vec(), Vec()
        self._allowance = MAX_IMPLIED + len(tokens.data)

    def error(self, problem: str, kind: Any = FormatError, at: Any = None) -> Any:
        """Return an error that names the line of the current token, or of a byte."""
        raw = self.tokens.raw
        at = min(self.tokens.start if at is None else at, len(raw) - 2)
        return self.source.error(problem, raw.count(b"\n", 0, at) + 1, kind)

    def unexpected(self, wanted: str) -> Any:
        if self.tokens.kind == END:
            return self.error(f"the file is cut off: it ends where {wanted} is due")
        if self.tokens.kind == UNFINISHED:
            return self.error(
                "the file is cut off, or a string or comment that opens here is "
                "not closed"
            )
        return self.error(f"expected {wanted}, not {show(self.tokens.text())}")

    def too_deep(self) -> Any:
        problem = f"the nesting is past the limit of {MAX_NESTING} levels"
        return self.error(problem, TooLargeError)

    def second_graph(self) -> Any:
        return self.error("a second graph starts here; give each a file of its own")

    @cython.ccall
    def imply(self, count: i64) -> None:
        """Allow for edges or values that the file does not spell out one by one."""
        self._allowance -= count
        if self._allowance < 0:
            raise self.error(
                "the edges and values that groups and defaults imply are past the "
                f"limit of {MAX_IMPLIED:,} plus one for each byte of the file",
                TooLargeError,
            )

    @cython.ccall
    def vertex(self, name: str) -> i32:
        """Return the number of a vertex, which may be new."""
        return self.numbers.setdefault(name, len(self.numbers))

    @cython.ccall
    def declare(self, name: str) -> i32:
        """Do as `vertex`, for one that must be declared once."""
        known: i32 = len(self.numbers)
        v = self.vertex(name)
        if v < known and self._undeclared.pop(v, None) is None:
            raise self.error(f"a second node has the id {show(name)}")
        return v

    @cython.ccall
    def refer(self, name: str) -> i32:
        """Do as `vertex`, for one that must be declared, sooner or later."""
        known: i32 = len(self.numbers)
        v = self.vertex(name)
        if v == known:
            self._undeclared[v] = self.tokens.start
        return v

    @cython.ccall
    def describe(self, v: i32, values: dict[str, Any]) -> None:
        for name, value in values.items():
            if name not in self.attributes:
                self.attributes[name] = {}
            self.attributes[name][v] = value

    @cython.ccall
    def add_edge(self, tail: i32, head: i32, way: i32) -> None:
        self._tails.push(tail)
        self._heads.push(head)
        self._ways.push(way)

    def finish(self, directed: bool) -> Described:
        names = list(self.numbers)
        for v, at in self._undeclared.items():
            raise self.error(f"no node has the id {show(names[v])}", at=at)
        ways = np.asarray(self._ways.view())
        both_ways = ways == BOTH_WAYS if directed else ways != ONE_WAY
        tails, heads = np.asarray(self._tails.view()), np.asarray(self._heads.view())
        return Described(names, tails, heads, both_ways, self.attributes)
