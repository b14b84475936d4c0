"""GML, the Graph Modelling Language: lists of keys and values."""

import re
from itertools import count
from typing import Any

import cython

from strongbridge._inputs.edge_values import BOTH, FORWARD
from strongbridge._inputs.vertex_index import show
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import i32
from strongbridge._kernels.text.tokens import (
    CLOSE_BRACKET,
    END,
    NUMBER,
    OPEN_BRACKET,
    QUOTED,
    WORD,
    GmlTokens,
)
from strongbridge.errors import TooLargeError
from strongbridge.formats.documents.described import Described, settle
from strongbridge.formats.documents.document import (
    AS_THE_GRAPH,
    MAX_NESTING,
    Document,
)
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.source import Source
from strongbridge.formats.streams.text import read_text, unescaped

_PADDED = re.compile(r"[-+]?[0-9]{1,100}")
_WAYS = {
    **dict.fromkeys(["1", "true", "t", "yes", "y"], FORWARD),
    **dict.fromkeys(["0", "false", "f", "no", "n"], BOTH),
}
MAX_NAMELESS = 1_000_000
# The values in a node's lists that stand in for its own.
_DRAWN = {
    "graphics": {"x": "x", "y": "y"},
    "center": {"x": "x", "y": "y"},
    "LabelGraphics": {"text": "label"},
}


def read_gml(source: Source, options: Options) -> Parsed:
    """Read a graph in GML."""
    found = _GmlReader(source, options, read_text(source, marks=b"[")).read()
    return settle(source, options, "gml", found)


@cython.final
@cython.cclass
class _GmlReader:
    _tokens: GmlTokens
    _document: Document
    _nameless: list[Any]  # the values of nodes without an id

    def __init__(self, source: Source, options: Options, data: bytes) -> None:
        self._tokens = GmlTokens(data)
        self._document = Document(source, options, self._tokens)
        self._nameless = []

    def read(self) -> Described:
        while key := self._next_key(END):
            if key == "graph":
                self._graph()
            else:
                self._skip(key, 1, {})
        return self._document.chosen()

    @cython.cfunc
    def _next_key(self, closer: i32) -> str:
        """Move to the next value and return its key; nothing at the `closer`."""
        if self._tokens.advance() == closer:
            return ""
        if self._tokens.kind != WORD:
            raise self._document.unexpected(
                "a key" if closer == END else "a key or ']'"
            )
        key = self._tokens.text()
        if self._tokens.advance() not in (WORD, NUMBER, QUOTED, OPEN_BRACKET):
            raise self._document.unexpected(f"a value for {show(key)}")
        return key

    @cython.cfunc
    def _expect_list(self) -> None:
        if self._tokens.kind != OPEN_BRACKET:
            raise self._document.unexpected("'['")

    @cython.cfunc
    def _graph(self) -> None:
        self._expect_list()
        document, title = self._document, ""
        document.start_graph()
        way: i32 = BOTH
        while key := self._next_key(CLOSE_BRACKET):
            name: str = key if key in ("edge", "node") else key.lower()
            if name == "edge":
                self._edge()
            elif name == "node":
                self._node()
            elif name == "directed":
                way = self._way()
            elif name in ("label", "name") and self._tokens.kind != OPEN_BRACKET:
                title = str(self._value())
            else:
                self._skip(key, 2, {})
        if self._nameless:
            document.source.notes.append("Nodes without an id get unused numbers.")
            numbers = count()
            for values in self._nameless:
                while (name := str(next(numbers))) in document.numbers:
                    pass
                document.describe(document.declare(name), values)
            self._nameless = []
        document.end_graph(title, way)

    @cython.cfunc
    def _node(self) -> None:
        self._expect_list()
        v: i32 = NONE
        values: dict[str, Any] = {}
        drawn: dict[str, Any] = {}
        while key := self._next_key(CLOSE_BRACKET):
            if key == "id" and v == NONE:
                v = self._document.declare(self._id())
            elif self._tokens.kind == OPEN_BRACKET:
                self._skip(key, 3, drawn)
            else:
                values[key] = self._value()
        if v != NONE:
            self._document.describe(v, drawn | values)
        elif len(self._nameless) < MAX_NAMELESS:
            self._nameless.append(drawn | values)
        else:
            problem = f"the nodes without an id are past the limit of {MAX_NAMELESS:,}"
            raise self._document.error(problem, TooLargeError)

    @cython.cfunc
    def _edge(self) -> None:
        self._expect_list()
        tail: i32 = NONE
        head: i32 = NONE
        way: i32 = AS_THE_GRAPH
        values: dict[str, Any] = {}
        while key := self._next_key(CLOSE_BRACKET):
            if key == "source" and tail == NONE:
                tail = self._document.refer(self._id())
            elif key == "target" and head == NONE:
                head = self._document.refer(self._id())
            elif key in ("source", "target"):
                raise self._document.error(f"this edge has a second {key}")
            elif key == "directed":
                way = self._way()
            elif self._tokens.kind == OPEN_BRACKET:
                self._skip(key, 3, values if key == "LabelGraphics" else {})
            elif self._document.wants(key):
                values[key] = self._value()
        if tail == NONE or head == NONE:
            missing = "source" if tail == NONE else "target"
            raise self._document.error(f"this edge has no {missing}")
        e = self._document.add_edge(tail, head, way)
        for key, value in values.items():
            self._document.describe_edge(e, key, value)

    @cython.cfunc
    def _skip(self, outer: str, depth: i32, drawn: dict[str, Any]) -> None:
        """Pass over a value, but note the label and the place in it."""
        if self._tokens.kind != OPEN_BRACKET:
            return
        if depth > MAX_NESTING:
            raise self._document.too_deep()
        if outer in ("node", "edge"):
            problem = f"this {outer} is not right inside the graph; check the brackets"
            raise self._document.error(problem)
        meanings: dict[str, str] | None = _DRAWN.get(outer)
        while key := self._next_key(CLOSE_BRACKET):
            if self._tokens.kind == OPEN_BRACKET:
                self._skip(key, depth + 1, drawn)
            elif meanings is not None and key in meanings:
                drawn.setdefault(meanings[key], self._value())

    @cython.cfunc
    def _id(self) -> str:
        text: str = self._tokens.text()
        if self._tokens.kind == OPEN_BRACKET:
            raise self._document.unexpected("an id")
        if self._tokens.kind == QUOTED:
            return unescaped(text)
        if text[0] in "+-0" and _PADDED.fullmatch(text):
            return str(int(text))
        return text

    @cython.cfunc
    def _way(self) -> i32:
        if (way := _WAYS.get(self._tokens.text().lower())) is None:
            raise self._document.unexpected("0 or 1 after 'directed'")
        return way

    @cython.cfunc
    def _value(self) -> Any:
        text: str = self._tokens.text()
        if self._tokens.kind == QUOTED:
            return unescaped(text) if "&" in text else text
        try:
            return int(text) if text.lstrip("+-").isdigit() else float(text)
        except ValueError:
            return text
