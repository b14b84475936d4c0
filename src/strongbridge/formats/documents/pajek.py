"""Pajek's networks (.net), alone or in a project (.paj)."""

import re
from array import array
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import repeat, starmap
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.edge_values import BOTH, FORWARD
from strongbridge._inputs.vertex_index import show
from strongbridge.formats.documents.described import Described, settle
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.layers import choose_layer
from strongbridge.formats.streams.source import Source
from strongbridge.formats.streams.text import read_text, unescaped
from strongbridge.formats.tables.counted import check_unused, parse_count
from strongbridge.formats.tables.values import is_wanted

_HEADING = re.compile(r"^[ \t]*+\*[ \t]*+([a-zA-Z]*+)(.*)", re.MULTILINE)
_LINE = re.compile(r".*\n?")
_VERTEX = re.compile(r'(\S+)\s*+(?:"(.*?)"(?!\S)|([^\s"]\S*)|$)(.*)')
_FIELD = re.compile(r'"([^"]*+)"|(\S+)')
_LINES = {"arcs", "edges", "arcslist", "edgeslist", "matrix"}
_VALUES = {"partition", "vector"}  # one for each vertex
_OBJECTS = _VALUES | {"permutation", "cluster", "hierarchy"}


class _Section(NamedTuple):
    """The part of a file from one heading, such as `*Arcs`, to the next."""

    kind: str
    title: str
    line: int
    body: str

    def rows(self) -> Iterator[tuple[int, str]]:
        for line, found in enumerate(_LINE.finditer(self.body), self.line):
            if (text := found[0].strip()) and text[0] not in "%#":
                yield line, text


def read_pajek(source: Source, options: Options) -> Parsed:
    """Read a Pajek network, with the partitions and vectors that go with it."""
    networks = _networks(source)
    names = [name for name, _ in networks]
    line = networks[1][1][0].line if len(networks) > 1 else 0
    chosen = choose_layer(
        source, names, "network", "a second network starts here", line
    )
    vertices, *sections = networks[chosen][1]
    network = _Network(source, options, vertices)
    for section in sections:
        if section.kind in _LINES:
            network.add_lines(section)
    for section in sections:
        if section.kind not in _LINES:
            network.add_values(section.kind.removeprefix("*"), section)
    return settle(source, options, "pajek", network.finish(), is_typed=False)


def _networks(source: Source) -> list[tuple[str, list[_Section]]]:
    """Return the name and the sections of each network, its *Vertices first.

    A partition or a vector goes with the network before it, or else with the first.
    Its kind is its name after a star.
    """
    networks: list[tuple[str, list[_Section]]] = []
    early: list[_Section] = []
    owner: _Section | None = None  # the object of a project that is being read
    for section in _sections(source):
        if section.kind in _OBJECTS or section.kind == "network":
            owner = section
        elif section.kind == "vertices" and owner and owner.kind != "network":
            if owner.kind in _VALUES:
                values = section._replace(kind=f"*{owner.title}")
                (networks[-1][1] if networks else early).append(values)
            owner = None
        elif section.kind == "vertices":
            networks.append((owner.title.strip('"') if owner else "", [section]))
            owner = None
        elif section.kind in _LINES:
            if not networks:
                raise source.error("*Vertices must come before this", section.line)
            networks[-1][1].append(section)
        elif section.kind != "description":
            problem = f"the section {show('*' + section.kind)} is not supported"
            raise source.error(problem, section.line)
    if not networks:
        raise source.error("a Pajek network starts with '*Vertices N'")
    networks[0][1].extend(early)
    return networks


def _sections(source: Source) -> Iterator[_Section]:
    before, *parts = _HEADING.split(read_text(source, marks=b"\n \t*")[:-1].decode())
    line = before.count("\n") + 1
    if parts and any(_Section("", "", 1, before).rows()):
        source.notes.append(f"The text above line {line} is skipped.")
    for kind, title, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        yield _Section(kind.lower(), title.strip(), line, body)
        line += body.count("\n")


class _Network:
    """Gathers the vertices, edges and values in the sections of one network."""

    def __init__(self, source: Source, options: Options, vertices: _Section) -> None:
        self._source = source
        self._wants = cache(partial(is_wanted, options))
        self._values: dict[str, dict[int, Any]] = {}
        self._lines: dict[int, int] = {}  # of the edges that have values
        sizes = vertices.title.partition("%")[0].split() or [""]
        self._n, *modes = (parse_count(source, s, vertices.line) for s in sizes[:2])
        self._first_mode = modes[0].value if modes else 0
        if self._first_mode > self._n.value:
            raise source.error("the first mode is larger than the whole", vertices.line)
        self._attributes: dict[str, dict[int, Any]] = {"label": {}, "x": {}, "y": {}}
        self._tails, self._heads, self._ways = array("i"), array("i"), array("b")
        self._listed: set[int] = set()
        self._has_lines = False
        for line, text in vertices.rows():
            self._add_vertex(text, line)

    def _vertex(self, text: str, line: int) -> int:
        is_number = text.isascii() and text.isdigit() and len(text) < 20
        if is_number and 0 < (v := int(text)) <= self._n.value:
            return v - 1
        problem = f"{show(text)} is not a vertex from 1 to {self._n.value:,}"
        raise self._source.error(problem, line)

    def _add_vertex(self, text: str, line: int) -> None:
        if not (found := _VERTEX.match(text)):
            raise self._source.error("a quote opens here and is not closed", line)
        v = self._vertex(found[1], line)
        if v in self._listed:
            raise self._source.error(f"the vertex {v + 1} is listed twice", line)
        self._listed.add(v)
        if label := found[2] or found[3]:
            self._attributes["label"][v] = unescaped(label)
        try:
            x, y = map(float, found[4].split(None, 2)[:2])
        except ValueError:  # a shape or a colour may stand there
            return
        self._attributes["x"][v], self._attributes["y"][v] = x, y

    def add_lines(self, section: _Section) -> None:
        self._has_lines = True
        both_ways = section.kind.startswith("edges")
        if section.kind == "matrix":
            self._add_matrix(section)
            both_ways = self._first_mode > 0
        else:
            self._add_rows(section)
        way = BOTH if both_ways else FORWARD
        self._ways.extend(repeat(way, len(self._tails) - len(self._ways)))

    def _add_rows(self, section: _Section) -> None:
        is_list = section.kind.endswith("list")
        for line, text in section.rows():
            fields = text.partition("%")[0].split()
            if fields[0].endswith(":"):  # the number of a relation
                del fields[0]
            if len(fields) < (1 if is_list else 2):
                problem = f"expected 'SOURCE TARGET', not {show(text)}"
                raise self._source.error(problem, line)
            tail = self._vertex(fields[0], line)
            for head in fields[1:] if is_list else fields[1:2]:
                # A list may hold negative numbers, whose sign igraph drops too.
                head = head.removeprefix("-") if is_list else head
                self._tails.append(tail)
                self._heads.append(self._vertex(head, line))
            if not is_list and len(fields) > 2:
                self._add_edge_values(fields[2:], line)

    def _add_edge_values(self, fields: list[str], line: int) -> None:
        """Keep the last edge's weight, and pairs such as `l "High Street"`."""
        e = len(self._tails) - 1
        pairs = [] if fields[0].isalpha() else [("weight", fields.pop(0))]
        if fields:
            texts = [*map("".join, _FIELD.findall(" ".join(fields)))]
            pairs += zip(texts[::2], texts[1::2], strict=False)
        for key, text in pairs:
            if self._wants(name := "label" if key == "l" else key):
                self._values.setdefault(name, {})[e], self._lines[e] = text, line

    def _add_matrix(self, section: _Section) -> None:
        """With two modes, the first has the rows and the second the columns."""
        width = self._n.value - self._first_mode
        size, filled = (self._first_mode or width) * width, 0
        for line, text in section.rows():
            for field in text.split():
                if filled == size:
                    problem = f"the matrix has more than its {size:,} entries"
                    raise self._source.error(problem, line)
                if field != "0" and self._number(field, line):
                    self._tails.append(filled // width)
                    self._heads.append(filled % width + self._first_mode)
                filled += 1
        if filled < size:
            problem = f"the matrix is cut off after {filled:,} of its {size:,} entries"
            raise self._source.error(problem, section.line)

    def _number(self, text: str, line: int) -> float:
        try:
            return int(text) if text.lstrip("-").isdigit() else float(text)
        except ValueError:
            raise self._source.error(f"{show(text)} is not a number", line) from None

    def add_values(self, title: str, section: _Section) -> None:
        """Keep a partition or a vector as an attribute, if it fits the network."""
        rows = [(f, line) for line, text in section.rows() for f in text.split()]
        count = parse_count(self._source, section.title.partition(" ")[0], section.line)
        if len(rows) < count.value:
            problem = f"this is cut off after {len(rows):,} of {count.value:,} values"
            raise self._source.error(problem, section.line)
        if len(rows) == self._n.value and (name := title.strip('"')):
            values = dict(enumerate(starmap(self._number, rows)))
            if not self._attributes.get(name):
                self._attributes[name] = values

    def finish(self) -> Described:
        n, labels = self._n.value, self._attributes["label"]
        check_unused(self._source, self._n, len(self._tails) + len(self._listed))
        if not self._has_lines and len(self._listed) < n:
            raise self._source.error(
                f"the file is cut off: it lists {len(self._listed):,} of these {n:,} "
                "vertices, and has no *Arcs or *Edges",
                self._n.line,
            )
        names: Sequence[Any]
        if len(set(labels.values())) == n:
            names = [labels[v] for v in range(n)]
        else:
            names = range(1, n + 1)
            if labels:
                self._source.notes.append(
                    "Vertices go by number, since some labels are missing or the same."
                )
        tails, heads, ways = map(np.asarray, (self._tails, self._heads, self._ways))
        attributes, values = self._attributes, self._values
        return Described(names, tails, heads, ways, attributes, values, self._refusal)

    def _refusal(self, problem: str, e: int) -> Exception:
        return self._source.error(problem, self._lines[e])
