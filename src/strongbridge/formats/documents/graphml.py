"""GraphML, with the labels and places that yEd adds.

A compiled cursor reads the XML. With Expat, even as a mere checker, the time was
half of NetworkX's. The cursor knows no entity but XML's own five.
"""

import re
from typing import Any

import cython

from strongbridge._inputs.labels import show
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.ctype import i32
from strongbridge._kernels.text.tokens import (
    CDATA,
    END,
    END_TAG,
    START_TAG,
    TEXT,
    XmlError,
    XmlTokens,
)
from strongbridge.formats.documents.described import Described, settle
from strongbridge.formats.documents.document import (
    BOTH_WAYS,
    MAX_NESTING,
    ONE_WAY,
    Document,
)
from strongbridge.formats.reader import Options, Parsed
from strongbridge.formats.streams.source import Source
from strongbridge.formats.streams.text import read_text, unescaped

SIGNATURE = rb"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!doctype\s++)?(?:[\w.-]++:)?graphml\b"
_DECLARATION = re.compile(rb"<\?xml[^>]{1,200}?\bencoding\s*=\s*[\"']([\w.:-]+)")
_ENTITY = re.compile(r"&(?!(?:#[0-9]+|#x[0-9a-fA-F]+|amp|lt|gt|quot|apos);)")
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_TYPES = {
    "int": int,
    "integer": int,  # as Gephi writes
    "long": int,
    "float": float,
    "double": float,
    "boolean": lambda text: _BOOLEANS[text.strip().lower()],
}


def read_graphml(source: Source, options: Options) -> Parsed:
    declared = _DECLARATION.match(source.head)
    encoding = declared[1].decode() if declared and not source.is_unicode else None
    if encoding and re.match("(?i)utf-?(16|32)", encoding):
        encoding = None  # what .NET says of UTF-8; the real thing is decoded by now
    found = _Reader(source, read_text(source, encoding)).read()
    return settle(source, options, "graphml", found, True)


@cython.final
@cython.cclass
class _Reader:
    _tokens: XmlTokens
    _document: Document
    _prefix: str  # that of GraphML's namespace
    _keys: dict[Any, Any]  # id -> name and conversion
    _defaults: dict[str, Any]
    _has_graph: bool

    def __init__(self, source: Source, data: bytes) -> None:
        self._tokens = XmlTokens(data, MAX_NESTING)
        self._document = Document(source, self._tokens)
        self._keys, self._defaults, self._has_graph = {}, {}, False

    def read(self) -> Described:
        document = self._document
        try:
            self._root()
        except XmlError as error:
            if self._tokens.depth > MAX_NESTING:
                raise document.too_deep() from None
            raise document.error(str(error)) from None
        if not self._has_graph:
            raise document.source.error("the file holds no graph")
        for name, value in self._defaults.items():
            document.imply(len(document.numbers))
            values = dict.fromkeys(range(len(document.numbers)), value)
            document.attributes[name] = values | document.attributes.get(name, {})
        return document.finish(True)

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
        document = self._document
        while (name := self._next_child()) is not None:
            if name == "data" and v != NONE:
                self._data(v)
            elif name in ("data", "desc", "port"):
                self._tokens.skip_element()
            elif name == "key":
                self._key()
            elif name == "graph":
                self._children(NONE, self._graph(way))
            elif name in ("node", "edge") and way == NONE:
                raise document.error(f"this {name} is in no graph")
            elif name == "node":
                self._children(document.declare(self._required(b"id")), way)
            elif name == "edge":
                self._edge(way)
                self._children(NONE, way)
            elif name == "hyperedge":
                raise document.error("hyperedges are not supported")
            elif name == "locator":
                raise document.error("a locator names another file, which is not read")
            else:
                self._children(NONE, way)

    @cython.cfunc
    def _graph(self, outer_way: i32) -> i32:
        """Return the way that the edges of this graph run."""
        if outer_way == NONE and self._has_graph:
            raise self._document.second_graph()
        self._has_graph = True
        default = self._attribute(b"edgedefault")
        if default is None and outer_way == NONE:
            note = "The graph has no edgedefault, and is read as directed."
            self._document.source.notes.append(note)
            return ONE_WAY
        if default is None:
            return outer_way
        if default.strip().lower() not in ("directed", "undirected"):
            problem = f"edgedefault is directed or undirected, not {show(default)}"
            raise self._document.error(problem)
        return BOTH_WAYS if "un" in default.lower() else ONE_WAY

    @cython.cfunc
    def _edge(self, way: i32) -> None:
        tail = self._document.refer(self._required(b"source"))
        head = self._document.refer(self._required(b"target"))
        if (said := self._attribute(b"directed")) is not None:
            if (directed := _BOOLEANS.get(said.strip().lower())) is None:
                problem = f"directed is true or false, not {show(said)}"
                raise self._document.error(problem)
            way = ONE_WAY if directed else BOTH_WAYS
        self._document.add_edge(tail, head, way)

    @cython.cfunc
    def _key(self) -> None:
        key = self._attribute(b"id")
        if self._attribute(b"for") not in (None, "node", "all"):
            self._tokens.skip_element()
            return
        name = self._attribute(b"attr.name") or key or ""
        self._keys[key] = name, _TYPES.get(self._attribute(b"attr.type") or "")
        while (child := self._next_child()) is not None:
            if child != "default":
                self._tokens.skip_element()
            elif text := self._content({}):
                self._defaults[name] = _converted(text, self._keys[key][1])

    @cython.cfunc
    def _data(self, v: i32) -> None:
        key = self._required(b"key")
        name, convert = self._keys.get(key) or (key, None)
        values: dict[str, Any] = {}
        if text := self._content(values):
            self._document.describe(v, {name: _converted(text, convert)})
        for name, value in values.items():  # the file's own data outranks a drawing
            self._document.attributes.setdefault(name, {}).setdefault(v, value)

    @cython.cfunc
    def _content(self, drawn: dict[str, Any]) -> str:
        """Return the text right inside an element, and note what yEd drew there."""
        parts, has_children = [], False
        while self._tokens.advance() != END_TAG:
            if self._tokens.kind == TEXT:
                parts.append(self._unescaped(self._tokens.text()))
            elif self._tokens.kind == CDATA:
                parts.append(self._tokens.text())
            else:
                has_children = True
                self._drawing(drawn)
        return "".join(parts).strip() if has_children else "".join(parts)

    @cython.cfunc
    def _drawing(self, drawn: dict[str, Any]) -> None:
        name = self._tokens.text().rpartition(":")[2]
        if name == "Geometry":
            x = _converted(self._attribute(b"x") or "", float)
            y = _converted(self._attribute(b"y") or "", float)
            if type(x) is type(y) is float and "x" not in drawn:
                drawn.update(x=x, y=0.0 - y)  # a screen's y points down
        text = self._content(drawn).strip()
        if text and name in ("NodeLabel", "Label.Text"):
            drawn.setdefault("label", text)

    @cython.cfunc
    def _attribute(self, name: bytes) -> str | None:
        found = self._tokens.attribute(name)
        if found is None:
            return None
        value: str = found
        if "\n" in value or "\t" in value:
            value = value.replace("\n", " ").replace("\t", " ")
        return self._unescaped(value)

    @cython.cfunc
    def _required(self, name: bytes) -> str:
        if (value := self._attribute(name)) is None:
            element = self._tokens.text()
            raise self._document.error(f"this {element} has no {name.decode()}")
        return value

    @cython.cfunc
    def _unescaped(self, text: str) -> str:
        plain: str = text
        if "&" not in plain:
            return plain
        if _ENTITY.search(plain):
            problem = f"entities are never expanded; write '&amp;' in {show(plain)}"
            raise self._document.error(problem)
        return unescaped(plain)


def _converted(text: str, convert: Any) -> Any:
    """Return the value, or the text if it is not of its declared type."""
    try:
        return convert(text) if convert else text
    except (ValueError, KeyError):
        return text
