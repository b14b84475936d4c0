"""Graphviz's DOT language."""

import re
from typing import Any

import cython

from strongbridge._inputs.labels import show
from strongbridge._kernels.base.arrays import Vec
from strongbridge._kernels.base.ctype import i32, i64
from strongbridge._kernels.text.tokens import (
    ARROW,
    BAD_NUMBER,
    CLOSE_BRACE,
    CLOSE_BRACKET,
    COLON,
    COMMA,
    DASHES,
    END,
    EQUALS,
    HTML,
    NUMBER,
    OPEN_BRACE,
    OPEN_BRACKET,
    PLUS,
    QUOTED,
    SEMICOLON,
    WORD,
    DotTokens,
)
from strongbridge.formats.documents.described import Described, settle
from strongbridge.formats.documents.document import (
    AS_THE_GRAPH,
    MAX_NESTING,
    REMARKS,
    Document,
)
from strongbridge.formats.documents.dot_labels import Markup, interpret_attributes
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.source import Source
from strongbridge.formats.streams.text import read_text

SIGNATURE = REMARKS.join(
    [
        rb"",
        rb"(?:strict\b",
        rb")?(?:di)?graph\b",
        rb'(?:(?:"(?:[^"\\]|\\.)*+"[\s+]*+)++|<[^{]{0,200}>|[^\s{\[,;|/]++)?',
        rb"\{",
    ]
)
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_ESCAPE = re.compile(r'(\\\\)|\\(")|\\\n')  # a pair of backslashes stays a pair


def read_dot(source: Source, options: Options) -> Parsed:
    reader = _Reader(source, read_text(source))
    found = reader.read()
    interpret_attributes(found)
    return settle(source, options, "dot", found, not reader.strict)


@cython.final
@cython.cclass
class _Subgraph:
    """A subgraph with a name can be opened again, and then grows."""

    spans: list[Any]  # its stretches of `_Reader._mentions`
    defaults: dict[str, str]
    children: dict[str, Any]

    def __init__(self) -> None:
        self.spans, self.defaults, self.children = [], {}, {}


@cython.final
@cython.cclass
class _Reader:
    strict: bool
    _directed: bool
    _tokens: DotTokens
    _document: Document
    _keyword: str  # the current token, if it is one
    _mentions: Vec  # the vertices, each time that one is named
    _has_dir: bool

    def __init__(self, source: Source, data: bytes) -> None:
        self._tokens = DotTokens(data)
        self._document = Document(source, self._tokens)
        self._mentions, self._has_dir = Vec(), False

    def read(self) -> Described:
        self._advance()
        self.strict = self._keyword == "strict"
        if self.strict:
            self._advance()
        if self._keyword not in ("graph", "digraph"):
            raise self._document.unexpected("'digraph' or 'graph'")
        self._directed = self._keyword == "digraph"
        self._advance()
        if self._at_name():
            self._name()
        self._body(_Subgraph(), {}, 0)
        self._accept(SEMICOLON)
        if self._keyword in ("strict", "graph", "digraph"):
            raise self._document.second_graph()
        if self._tokens.kind != END:
            raise self._document.unexpected("the end of the file")
        if self._has_dir:
            note = "The attribute dir is ignored: it only changes how an edge is drawn."
            self._document.source.notes.append(note)
        return self._document.finish(self._directed)

    @cython.cfunc
    def _advance(self) -> None:
        self._keyword = ""
        kind = self._tokens.advance()
        if kind == WORD and 4 <= self._tokens.stop - self._tokens.start <= 8:
            if (word := self._tokens.text().lower()) in _KEYWORDS:
                self._keyword = word
        elif kind == BAD_NUMBER:
            problem = f"{show(self._tokens.text())} is no number; put quotes around it"
            raise self._document.error(problem)

    @cython.cfunc
    def _accept(self, kind: i32) -> bool:
        if self._tokens.kind != kind:
            return False
        self._advance()
        return True

    @cython.cfunc
    def _at_name(self) -> bool:
        return self._tokens.kind in (WORD, NUMBER, QUOTED, HTML) and not self._keyword

    @cython.cfunc
    def _name(self) -> str:
        if not self._at_name():
            raise self._document.unexpected("a name")
        is_string: bool = self._tokens.kind in (QUOTED, HTML)
        name = self._piece()
        if not is_string or self._tokens.kind != PLUS:
            return name
        pieces = [name]
        while self._accept(PLUS):
            if self._tokens.kind not in (QUOTED, HTML):
                raise self._document.unexpected("a string after '+'")
            pieces.append(self._piece())
        return "".join(pieces)

    @cython.cfunc
    def _piece(self) -> str:
        text: str = self._tokens.text()
        if self._tokens.kind == QUOTED and "\\" in text:
            text = _ESCAPE.sub(r"\1\2", text)
        self._advance()
        return text

    @cython.cfunc
    def _body(self, graph: _Subgraph, defaults: dict[str, str], depth: i32) -> None:
        """Read statements in braces. New vertices take the `defaults`."""
        if depth > MAX_NESTING:
            raise self._document.too_deep()
        if not self._accept(OPEN_BRACE):
            raise self._document.unexpected("'{'")
        while not self._accept(CLOSE_BRACE):
            if self._keyword in ("graph", "node", "edge"):
                self._set_defaults(graph, defaults)
            elif not self._accept(SEMICOLON):
                self._statement(graph, defaults, depth)

    @cython.cfunc
    def _set_defaults(self, graph: _Subgraph, defaults: dict[str, str]) -> None:
        keyword = self._keyword
        self._advance()
        if self._tokens.kind != OPEN_BRACKET:
            raise self._document.unexpected(f"'[' after the keyword {keyword}")
        values = self._attributes()
        if keyword == "node":
            graph.defaults.update(values)
            defaults.update(values)
        elif keyword == "edge":
            self._note_dir(values)

    @cython.cfunc
    def _statement(
        self, graph: _Subgraph, defaults: dict[str, str], depth: i32
    ) -> None:
        """Read an assignment, or a chain of ends: lists of vertices, or subgraphs."""
        ends: list[Any] = []
        while True:
            if self._at_name():
                name = self._name()
                if not ends and self._accept(EQUALS):
                    self._name()
                    return
                ends.append(self._vertices(name, defaults))
            else:
                inner: _Subgraph = self._subgraph(graph)
                first = self._mentions.size
                self._document.imply(len(defaults) + len(inner.defaults))
                self._body(inner, defaults | inner.defaults, depth + 1)
                if self._mentions.size > first:
                    inner.spans.append((first, self._mentions.size))
                ends.append(inner)
            if not self._edge_mark():
                break
        if self._tokens.kind == OPEN_BRACKET:
            values = self._attributes()
            if len(ends) > 1:
                self._note_dir(values)
            elif isinstance(ends[0], list):
                self._document.imply((len(ends[0]) - 1) * len(values))
                for v in ends[0]:
                    self._document.describe(v, values)
        for i in range(1, len(ends)):
            self._join(self._members(ends[i - 1]), self._members(ends[i]))

    @cython.cfunc
    def _edge_mark(self) -> bool:
        if self._tokens.kind == (DASHES if self._directed else ARROW):
            raise self._document.error(
                "the edges of a digraph are written '->', and those of a graph '--'"
            )
        return self._accept(ARROW if self._directed else DASHES)

    @cython.cfunc
    def _vertices(self, name: str, defaults: dict[str, str]) -> list[int]:
        """Read on from the first name in `a:port:n, b`."""
        found = []
        while True:
            known: i32 = len(self._document.numbers)
            v = self._document.vertex(name)
            if v == known and defaults:
                self._document.imply(len(defaults))
                self._document.describe(v, defaults)
            self._mentions.push(v)
            found.append(v)
            for _ in range(2):
                if self._accept(COLON):
                    self._name()
            if not self._accept(COMMA):
                return found
            name = self._name()

    @cython.cfunc
    def _subgraph(self, parent: _Subgraph) -> _Subgraph:
        """Read up to the brace that opens a subgraph."""
        if self._keyword == "subgraph":
            self._advance()
            if self._at_name():
                return parent.children.setdefault(self._name(), _Subgraph())  # type: ignore[no-any-return]
        elif self._tokens.kind != OPEN_BRACE:
            raise self._document.unexpected("a name or a brace")
        return _Subgraph()

    @cython.cfunc
    def _members(self, end: Any) -> list[int]:
        if isinstance(end, list):
            return end
        found: dict[int, None] = {}
        for first, last in end.spans:
            self._document.imply(last - first)
            for i in range(first, last):
                found[self._mentions.data[i]] = None
        return list(found)

    @cython.cfunc
    def _join(self, tails: list[int], heads: list[int]) -> None:
        count: i64 = len(tails)
        self._document.imply(count * len(heads))
        for tail in tails:
            for head in heads:
                self._document.add_edge(tail, head, AS_THE_GRAPH)

    @cython.cfunc
    def _attributes(self) -> dict[str, str]:
        values: dict[str, Any] = {}
        while self._accept(OPEN_BRACKET):
            while not self._accept(CLOSE_BRACKET):
                key = self._name()
                if not self._accept(EQUALS):
                    values[key] = "true"  # as older releases of Graphviz allow
                elif self._tokens.kind == HTML and key == "label":
                    values[key] = Markup(self._name())
                else:
                    values[key] = self._name()
                if not self._accept(COMMA):
                    self._accept(SEMICOLON)
        return values

    @cython.cfunc
    def _note_dir(self, values: dict[str, str]) -> None:
        if values.get("dir") in (("back", "both", "none") if self._directed else ()):
            self._has_dir = True
