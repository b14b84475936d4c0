"""GraphML, with the labels and places that yEd adds.

A compiled cursor reads the XML. With Expat, even as a mere checker, the time was
half of NetworkX's. The cursor knows no entity but XML's own five.
"""

import re
from typing import Any

import cython

from strongbridge._inputs.edge_values import BOTH, FORWARD, standard_names
from strongbridge._inputs.roster import show
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import i32
from strongbridge._kernels.text.tokens import (
    CDATA,
    END,
    END_TAG,
    START_TAG,
    TEXT,
)
from strongbridge._kernels.text.xml_tokens import XmlError, XmlTokens
from strongbridge.formats.documents.described import Described, settle
from strongbridge.formats.documents.document import MAX_NESTING, Document
from strongbridge.formats.documents.xml import (
    BOOLEANS,
    TYPES,
    converted,
    read_xml,
    signature,
)
from strongbridge.formats.reader import Options, Parsed, note_direction
from strongbridge.formats.streams.source import Source
from strongbridge.formats.streams.text import unescaped

SIGNATURE = signature(b"graphml")
_ENTITY = re.compile(r"&(?!(?:#[0-9]+|#x[0-9a-fA-F]+|amp|lt|gt|quot|apos);)")


def read_graphml(source: Source, options: Options) -> Parsed:
    found = _Reader(source, options, read_xml(source)).read()
    return settle(source, options, "graphml", found, True)


@cython.final
@cython.cclass
class _Reader:
    _tokens: XmlTokens
    _document: Document
    _prefix: str  # that of GraphML's namespace
    # By kind of element: id -> name and conversion, and name -> default.
    _keys: dict[str, dict[Any, Any]]
    _defaults: dict[str, dict[str, Any]]
    _edge_keys: dict[Any, Any]  # id -> the same, or None if it is not wanted
    _ids: dict[str, int] | None  # of the edge elements, while they may be kept

    def __init__(self, source: Source, options: Options, data: bytes) -> None:
        self._tokens = XmlTokens(data, MAX_NESTING)
        self._document = Document(source, options, self._tokens)
        self._keys = {"node": {}, "edge": {}, "graph": {}}
        self._defaults = {"node": {}, "edge": {}, "graph": {}}
        self._edge_keys = {}

    def read(self) -> Described:
        document = self._document
        try:
            self._root()
        except XmlError as error:
            if self._tokens.depth > MAX_NESTING:
                raise document.too_deep() from None
            raise document.error(str(error)) from None
        found = document.chosen()
        document.fill_in(found, self._defaults["node"], self._defaults["edge"])
        return found

    @cython.cfunc
    def _root(self) -> None:
        self._skip_blanks()
        root = self._tokens.text()
        if self._tokens.kind != START_TAG or root.rpartition(":")[2] != "graphml":
            raise self._document.unexpected("<graphml>")
        self._prefix = root.removesuffix("graphml")
        self._children(NONE, NONE)
        self._skip_blanks()
        if self._tokens.kind != END:
            raise self._document.unexpected("the end of the file")

    @cython.cfunc
    def _skip_blanks(self) -> None:
        while self._tokens.advance() == TEXT and self._tokens.text().isspace():
            pass

    @cython.cfunc
    def _next_child(self) -> str | None:
        """Return the name of the next element; None at the end of this one."""
        while self._tokens.advance() != END_TAG:
            if self._tokens.kind == START_TAG:
                name = self._tokens.text()
                return name.removeprefix(self._prefix) if self._prefix else name
        return None

    @cython.cfunc
    def _children(self, v: i32, way: i32) -> None:
        """Read what is in an element: the node v, if any, in a graph of that way."""
        while (name := self._next_child()) is not None:
            self._child(name, v, way)

    @cython.cfunc
    def _child(self, name: str, v: i32, way: i32) -> None:
        document = self._document
        if name == "data" and v != NONE:
            self._data(v)
        elif name == "data" and way != NONE:
            self._graph_data()
        elif name in ("data", "desc", "port"):
            self._tokens.skip_element()
        elif name == "key":
            self._key()
        elif name == "graph":
            self._graph(way)
        elif name in ("node", "edge") and way == NONE:
            raise document.error(f"this {name} is in no graph")
        elif name == "node":
            self._children(document.declare(self._required(b"id")), way)
        elif name == "edge":
            self._edge(way)
        elif name == "hyperedge":
            raise document.error("hyperedges are not supported")
        elif name == "locator":
            raise document.error("a locator names another file, which is not read")
        else:
            self._children(NONE, way)

    @cython.cfunc
    def _graph(self, outer_way: i32) -> None:
        if outer_way != NONE:
            self._children(NONE, self._way(outer_way))
            return
        self._document.start_graph()
        title, way = self._attribute(b"id"), self._way(NONE)
        names = [meaning[0] for meaning in self._keys["edge"].values()]
        has_use = self._document.wants("id") and "id" not in standard_names(names)
        self._ids = {} if has_use else None
        self._children(NONE, way)
        if self._ids:
            self._document.values["id"] = {e: own for own, e in self._ids.items()}
        self._document.end_graph(title or "", way)

    @cython.cfunc
    def _way(self, outer_way: i32) -> i32:
        """Return the way that the edges of this graph run."""
        default = self._attribute(b"edgedefault")
        if default is None and outer_way == NONE:
            note = "The graph has no edgedefault, and is read as directed."
            note_direction(self._document.source, self._document.options, note)
            return FORWARD
        if default is None:
            return outer_way
        if default.strip().lower() not in ("directed", "undirected"):
            problem = f"edgedefault is directed or undirected, not {show(default)}"
            raise self._document.error(problem)
        return BOTH if "un" in default.lower() else FORWARD

    @cython.cfunc
    def _edge(self, graph_way: i32) -> None:
        way: i32 = graph_way
        tail = self._document.refer(self._required(b"source"))
        head = self._document.refer(self._required(b"target"))
        if (said := self._attribute(b"directed")) is not None:
            if (directed := BOOLEANS.get(said.strip().lower())) is None:
                problem = f"directed is true or false, not {show(said)}"
                raise self._document.error(problem)
            way = FORWARD if directed else BOTH
        e = self._document.add_edge(tail, head, way)
        own = None if self._ids is None else self._attribute(b"id")
        if own and self._ids is not None and self._ids.setdefault(own, e) != e:
            self._ids = None  # NetworkX numbers the copies of an edge there
        while self._tokens.advance() != END_TAG:
            if self._tokens.kind != START_TAG:
                continue
            if self._tokens.is_named(b"data"):
                self._edge_data(e)
            else:
                name = self._tokens.text().removeprefix(self._prefix)
                self._child(name, NONE, graph_way)

    @cython.cfunc
    def _key(self) -> None:
        key, owner = self._attribute(b"id"), self._attribute(b"for")
        name = self._attribute(b"attr.name") or key or ""
        convert = TYPES.get(self._attribute(b"attr.type") or "")
        is_drawing = self._attribute(b"yfiles.type") == "edgegraphics"
        kinds = [kind for kind in self._keys if owner in (kind, "all", None)]
        for kind in kinds:
            self._keys[kind][key] = name, convert
        if "edge" in kinds:
            is_wanted = self._document.wants("label" if is_drawing else name)
            self._edge_keys[key] = (name, convert) if is_wanted else None
        while (child := self._next_child()) is not None:
            if child != "default":
                self._tokens.skip_element()
            elif text := self._content({}, False):
                for kind in kinds:
                    self._defaults[kind][name] = converted(text, convert)

    @cython.cfunc
    def _data(self, v: i32) -> None:
        key = self._required(b"key")
        name, convert = self._keys["node"].get(key) or (key, None)
        drawn: dict[str, Any] = {}
        if text := self._content(drawn, True):
            self._document.describe(v, {name: converted(text, convert)})
        if drawn:
            self._document.describe_if_new(v, drawn)

    @cython.cfunc
    def _edge_data(self, e: i32) -> None:
        key = self._tokens.attribute(b"key")
        meaning = self._edge_keys.get(key, False)
        if meaning is False:  # a key that is never declared is its own name
            is_wanted = key is not None and self._document.wants(key)
            meaning = self._edge_keys[key] = (key, None) if is_wanted else None
        if meaning is None:
            self._tokens.skip_element()
            return
        name, convert = meaning
        drawn: dict[str, Any] = {}
        if text := self._content(drawn, False):
            value = text if convert is None else converted(text, convert)
            self._document.describe_edge(e, name, value)
        elif "label" in drawn:
            self._document.describe_edge(e, "label", drawn["label"])

    @cython.cfunc
    def _graph_data(self) -> None:
        key = self._tokens.attribute(b"key")
        name = self._keys["graph"].get(key, [""])[0]
        self._document.describe_graph(name, self._content({}, False))

    @cython.cfunc
    def _content(self, drawn: dict[str, Any], is_strict: bool) -> str:
        """Return the text right inside an element, and note what yEd drew there.

        Unless `is_strict`, an unknown entity stays as it is written.
        """
        if (plain := self._tokens.plain_content()) is not None:
            return self._unescaped(plain, is_strict)
        parts, has_children = [], False
        while self._tokens.advance() != END_TAG:
            if self._tokens.kind == TEXT:
                parts.append(self._unescaped(self._tokens.text(), is_strict))
            elif self._tokens.kind == CDATA:
                parts.append(self._tokens.text())
            else:
                has_children = True
                self._drawing(drawn, is_strict)
        return "".join(parts).strip() if has_children else "".join(parts)

    @cython.cfunc
    def _drawing(self, drawn: dict[str, Any], is_strict: bool) -> None:
        """Go through an element, and note the first place and label in it."""
        tokens = self._tokens
        depth = tokens.depth
        while tokens.depth >= depth:
            if tokens.kind != START_TAG:
                tokens.advance()
            elif (
                tokens.is_named(b"NodeLabel")
                or tokens.is_named(b"EdgeLabel")
                or tokens.is_named(b"Label.Text")
            ):
                if text := self._content(drawn, is_strict).strip():
                    drawn.setdefault("label", text)
            else:
                if tokens.is_named(b"Geometry") and "x" not in drawn:
                    x = converted(self._attribute(b"x") or "", float)
                    y = converted(self._attribute(b"y") or "", float)
                    if type(x) is type(y) is float:
                        drawn.update(x=x, y=0.0 - y)  # a screen's y points down
                tokens.advance()

    @cython.cfunc
    def _attribute(self, name: bytes) -> str | None:
        found = self._tokens.attribute(name)
        if found is None:
            return None
        value: str = found
        if "\n" in value or "\t" in value:
            value = value.replace("\n", " ").replace("\t", " ")
        return self._unescaped(value, True)

    @cython.cfunc
    def _required(self, name: bytes) -> str:
        if (value := self._attribute(name)) is None:
            element = self._tokens.text()
            raise self._document.error(f"this {element} has no {name.decode()}")
        return value

    @cython.cfunc
    def _unescaped(self, text: str, is_strict: bool) -> str:
        plain: str = text
        if "&" not in plain:
            return plain
        if is_strict and _ENTITY.search(plain):
            problem = f"entities are never expanded; write '&amp;' in {show(plain)}"
            raise self._document.error(problem)
        return unescaped(plain)
