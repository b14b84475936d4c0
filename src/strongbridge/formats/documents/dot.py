"""Graphviz's DOT language."""

import re
from typing import Any

import cython
import numpy as np

from strongbridge._inputs.edge_values import BOTH, FORWARD
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import count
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
from strongbridge.formats.documents.described import NO_WAY, Described, settle
from strongbridge.formats.documents.document import (
    AS_THE_GRAPH,
    MAX_NESTING,
    Document,
)
from strongbridge.formats.documents.dot_meanings import (
    Markup,
    bazel_targets,
    gcc_entries,
    interpret_attributes,
)
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.source import Source
from strongbridge.formats.streams.text import read_text

_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_ESCAPE = re.compile(r'(\\\\)|\\(")|\\\n')  # a pair of backslashes stays a pair
_DIR_IS_IGNORED = (
    "Warning: the attribute dir is ignored: it only changes how an edge is drawn."
)
_INVISIBLE = re.compile(r"\binvis(?:ible)?\b")


def read_dot(source: Source, options: Options) -> Parsed:
    """Read a graph in DOT. Its invisible edges are layout, and are left out."""
    reader = _DotReader(source, options, read_text(source, marks=b"-,{"))
    found, is_strict = reader.read()
    interpret_attributes(found)
    if n_invisible := np.count_nonzero(found.ways == NO_WAY):
        edges = count(int(n_invisible), "invisible edge")
        source.notes.append(f"Left out as part of the layout: {edges}.")
    found = found._replace(roots=found.roots or gcc_entries(found))
    return settle(source, options, "dot", found, not is_strict, is_typed=False)


@cython.final
@cython.cclass
class _Subgraph:
    """A graph or a subgraph. One with a name can be opened again, and then grows."""

    depth: i32
    spans: list[Any]  # its stretches of `_DotReader._mentions`
    children: dict[str, Any]
    own: dict[str, dict[str, str]]  # the defaults that it sets, for "node" and "edge"
    node: dict[str, str]  # those and the inherited ones, which a new vertex takes
    edge: dict[str, str]

    def __init__(self, depth: i32) -> None:
        self.depth, self.spans, self.children = depth, [], {}
        self.own, self.node, self.edge = {"node": {}, "edge": {}}, {}, {}


@cython.final
@cython.cclass
class _DotReader:
    """A parser by recursive descent, with a method for each part of DOT's grammar."""

    _directed: bool
    _tokens: DotTokens
    _document: Document
    _keyword: str  # the current token, if it is one
    _mentions: Vec  # the vertices, each time that one is named
    _keyed: dict[Any, int]  # tail, head and key -> edge
    _notes: dict[str, None]

    def __init__(self, source: Source, options: Options, data: bytes) -> None:
        self._tokens = DotTokens(data)
        self._document = Document(source, options, self._tokens)

    def read(self) -> tuple[Described, bool]:
        """Return the chosen graph, and whether it is strict."""
        self._advance()
        is_strict = [self._graph()]
        while self._keyword in ("strict", "graph", "digraph"):
            is_strict.append(self._graph())
        if self._tokens.kind != END:
            raise self._document.unexpected("the end of the file")
        return self._document.chosen(), is_strict[self._document.layer]

    @cython.cfunc
    def _graph(self) -> bool:
        """Read a graph, and return whether it is strict."""
        self._document.start_graph()
        self._mentions, self._keyed, self._notes = Vec(), {}, {}
        is_strict = self._keyword == "strict"
        if is_strict:
            self._advance()
        if self._keyword not in ("graph", "digraph"):
            raise self._document.unexpected("'digraph' or 'graph'")
        self._directed = self._keyword == "digraph"
        self._advance()
        name = self._name() if self._at_name() else ""
        self._body(_Subgraph(0))
        self._accept(SEMICOLON)
        self._document.source.notes.extend(self._notes)
        self._document.end_graph(name, FORWARD if self._directed else BOTH)
        return is_strict

    @cython.cfunc
    def _advance(self) -> None:
        self._keyword = ""
        kind = self._tokens.advance()
        if kind == WORD and 4 <= self._tokens.stop - self._tokens.start <= 8:
            if (word := self._tokens.text().lower()) in _KEYWORDS:
                self._keyword = word
        elif kind == BAD_NUMBER:
            problem = f"{show(self._tokens.text())} is not a number; put it in quotes"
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
    def _body(self, graph: _Subgraph) -> None:
        """Read statements in braces."""
        if graph.depth > MAX_NESTING:
            raise self._document.too_deep()
        if not self._accept(OPEN_BRACE):
            raise self._document.unexpected("'{'")
        while not self._accept(CLOSE_BRACE):
            if self._keyword in ("graph", "node", "edge"):
                self._set_defaults(graph)
            elif not self._accept(SEMICOLON):
                self._statement(graph)

    @cython.cfunc
    def _set_defaults(self, graph: _Subgraph) -> None:
        keyword = self._keyword
        self._advance()
        if self._tokens.kind != OPEN_BRACKET:
            raise self._document.unexpected(f"'[' after the keyword {keyword}")
        values = self._attributes()
        if keyword != "graph":
            values = values if keyword == "node" else self._of_edges(values)
            graph.own[keyword].update(values)
            (graph.node if keyword == "node" else graph.edge).update(values)

    @cython.cfunc
    def _statement(self, graph: _Subgraph) -> None:
        """Read an assignment, or a chain of ends: lists of vertices, or subgraphs."""
        ends: list[Any] = []
        while True:
            if self._at_name():
                name = self._name()
                if not ends and self._accept(EQUALS):
                    self._document.describe_graph(name, self._name())
                    return
                ends.append(self._vertices(name, graph.node))
            else:
                ends.append(self._subgraph(graph))
            if not self._edge_mark():
                break
        values: dict[str, str] = self._attributes()
        if len(ends) > 1:
            key, own_values = values.get("key"), self._of_edges(values)
            for i in range(1, len(ends)):
                tails, heads = self._members(ends[i - 1]), self._members(ends[i])
                self._join(tails, heads, key, graph.edge, own_values)
        elif values and isinstance(ends[0], list):
            self._document.imply((len(ends[0]) - 1) * len(values))
            for v in ends[0]:
                self._document.describe(v, values)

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
            text: str = name  # only a typed local is searched in C
            if "\\" in text and (targets := bazel_targets(self._document, name)):
                self._notes["Targets that Bazel merged are set apart."] = None
                self._document.imply(len(targets))
                for target in targets:
                    found.append(self._vertex(target, defaults))
            else:
                found.append(self._vertex(name, defaults))
            for _ in range(2):
                if self._accept(COLON):
                    self._name()
            if not self._accept(COMMA):
                return found
            name = self._name()

    @cython.cfunc
    def _vertex(self, name: str, defaults: dict[str, str]) -> i32:
        known: i32 = len(self._document.numbers)
        v = self._document.vertex(name)
        if v == known and defaults:
            self._document.imply(len(defaults))
            self._document.describe(v, defaults)
        self._mentions.push(v)
        return v

    @cython.cfunc
    def _subgraph(self, parent: _Subgraph) -> _Subgraph:
        """Read a subgraph, or more of one that has the same name."""
        graph: _Subgraph = _Subgraph(parent.depth + 1)
        if self._keyword == "subgraph":
            self._advance()
            if self._at_name():
                graph = parent.children.setdefault(self._name(), graph)
        elif self._tokens.kind != OPEN_BRACE:
            raise self._document.unexpected("a name or a brace")
        graph.node = parent.node | graph.own["node"]
        graph.edge = parent.edge | graph.own["edge"]
        self._document.imply(len(graph.node) + len(graph.edge))
        first = self._mentions.size
        self._body(graph)
        if self._mentions.size > first:
            graph.spans.append((first, self._mentions.size))
        return graph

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
    def _join(
        self,
        tails: list[int],
        heads: list[int],
        key: str | None,
        defaults: dict[str, str],
        values: dict[str, str],
    ) -> None:
        """Add the edges, but only describe one whose ends and key are known."""
        pairs: i64 = len(tails)
        pairs *= len(heads)
        # The values of a lone edge are spelled out, but those of a group are implied.
        self._document.imply(pairs * (1 + len(defaults) + len(values) * (pairs > 1)))
        for tail in tails:
            for head in heads:
                e = None
                if key is not None:
                    is_turned = not self._directed and head < tail
                    ends = (head, tail) if is_turned else (tail, head)
                    e = self._keyed.get((ends, key))
                if e is None:
                    e = self._document.add_edge(tail, head, AS_THE_GRAPH)
                    self._describe_edge(e, defaults)
                    if key is not None:
                        self._keyed[ends, key] = e
                self._describe_edge(e, values)

    @cython.cfunc
    def _describe_edge(self, e: i32, values: dict[str, Any]) -> None:
        for name, value in values.items():
            if name == "style":
                self._document.show_edge(e, not _INVISIBLE.search(value))
            if self._document.wants(name):
                self._document.describe_edge(e, name, value)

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
    def _of_edges(self, values: dict[str, str]) -> dict[str, str]:
        """Return those attributes of edges that count here."""
        if not values:
            return values
        if self._directed and values.get("dir") in ("back", "both", "none"):
            self._notes[_DIR_IS_IGNORED] = None
        kept = {}
        for name, value in values.items():
            if name == "style" or self._document.wants(name):
                kept[name] = value
        return kept
