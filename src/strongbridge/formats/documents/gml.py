"""GML, the Graph Modelling Language: lists of keys and values."""

import re
from itertools import count
from typing import Any

import cython

from strongbridge._inputs.labels import show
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
from strongbridge.formats.documents.described import Described, settle
from strongbridge.formats.documents.document import (
    AS_THE_GRAPH,
    BOTH_WAYS,
    MAX_NESTING,
    ONE_WAY,
    REMARKS,
    Document,
)
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.source import Source
from strongbridge.formats.streams.text import read_text, unescaped

SIGNATURE = REMARKS.join(
    [rb"", rb'(?:[a-z]\w*+\s++(?:"[^"]*+"|[-\d.]++)\s', rb"){0,20}graph", rb"\["]
)
_PADDED = re.compile(r"[-+]?[0-9]{1,100}")
_WAYS = {"1": ONE_WAY, "true": ONE_WAY, "0": BOTH_WAYS, "false": BOTH_WAYS}
# The values in a node's lists that stand in for its own.
_DRAWN = {
    ("graphics", "x"): "x",
    ("graphics", "y"): "y",
    ("center", "x"): "x",
    ("center", "y"): "y",
    ("LabelGraphics", "text"): "label",
}


def read_gml(source: Source, options: Options) -> Parsed:
    found = _Reader(source, read_text(source)).read()
    return settle(source, options, "gml", found, True)


@cython.final
@cython.cclass
class _Reader:
    _tokens: GmlTokens
    _document: Document
    _nameless: list[Any]  # the values of nodes without an id

    def __init__(self, source: Source, data: bytes) -> None:
        self._tokens = GmlTokens(data)
        self._document = Document(source, self._tokens)
        self._nameless = []

    def read(self) -> Described:
        document, way = self._document, NONE
        while key := self._next_key(END):
            if key != "graph":
                self._skip(key, 1, {})
            elif way == NONE:
                way = self._graph()
            else:
                raise document.second_graph()
        if way == NONE:
            raise document.source.error("the file holds no 'graph [ ... ]'")
        if self._nameless:
            document.source.notes.append("Nodes without an id get unused numbers.")
            numbers = count()
            for values in self._nameless:
                while (name := str(next(numbers))) in document.numbers:
                    pass
                document.describe(document.declare(name), values)
        return document.finish(way == ONE_WAY)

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
    def _graph(self) -> i32:
        """Read the graph, and return the way that its edges run."""
        self._expect_list()
        way: i32 = BOTH_WAYS
        while key := self._next_key(CLOSE_BRACKET):
            name = key.lower()
            if name == "edge":
                self._edge()
            elif name == "node":
                self._node()
            elif name == "directed":
                way = self._way()
            else:
                self._skip(key, 2, {})
        return way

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
        if v == NONE:
            self._nameless.append(drawn | values)
        else:
            self._document.describe(v, drawn | values)

    @cython.cfunc
    def _edge(self) -> None:
        self._expect_list()
        tail: i32 = NONE
        head: i32 = NONE
        way: i32 = AS_THE_GRAPH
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
                self._skip(key, 3, {})
        if tail == NONE or head == NONE:
            missing = "source" if tail == NONE else "target"
            raise self._document.error(f"this edge has no {missing}")
        self._document.add_edge(tail, head, way)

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
        while key := self._next_key(CLOSE_BRACKET):
            if self._tokens.kind == OPEN_BRACKET:
                self._skip(key, depth + 1, drawn)
            elif (outer, key) in _DRAWN:
                drawn.setdefault(_DRAWN[outer, key], self._value())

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
