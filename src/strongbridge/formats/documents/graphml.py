"""GraphML, with the labels and places that yEd adds."""

from typing import Any, NamedTuple

import cython

from strongbridge._inputs.edge_values import BOTH, FORWARD, standard_names
from strongbridge._inputs.vertex_index import show
from strongbridge.formats.documents.described import settle
from strongbridge.formats.documents.xml import (
    BOOLEANS,
    TYPES,
    XmlReader,
    converted,
)
from strongbridge.formats.reader import Options, Parsed, note_direction
from strongbridge.formats.streams.source import Source

_LABELS = "NodeLabel", "EdgeLabel", "Label.Text"
_REFUSALS = {
    "hyperedge": "hyperedges are not supported",
    "locator": "a locator names another file, which is not read",
}


def read_graphml(source: Source, options: Options) -> Parsed:
    """Read a graph in GraphML. The graphs nested in it are flattened."""
    return settle(source, options, "graphml", _GraphmlReader(source, options).read())


class _Key(NamedTuple):
    name: str
    convert: Any = None
    is_drawing: bool = False  # of an edge, with its label


@cython.final
@cython.cclass
class _Value:
    """An element in a value, and the text right inside it."""

    kind: str
    number: Any
    key: Any
    outer: Any
    parts: list[str]
    has_children: bool

    def __init__(self, kind: str, number: Any, key: Any, outer: Any) -> None:
        self.kind, self.number, self.key, self.outer = kind, number, key, outer
        self.parts = []
        self.has_children = False


@cython.cclass
class _GraphmlReader(XmlReader):
    """Reads the elements, each of which stands for a number, a key or a `_Value`."""

    _keys: dict[str, dict[Any, Any]]  # by the kind of element, and then by id
    _ways: list[int]  # of the open graphs, the innermost first
    _title: str
    _ids: dict[str, int] | None  # of the edges, while they may be kept

    def __init__(self, source: Source, options: Options) -> None:
        super().__init__(source, options)
        self._keys, self._ways = {"node": {}, "edge": {}, "graph": {}}, []

    @cython.ccall
    def start(self, tag: str, given: dict[str, str], parent: str, owner: Any) -> Any:
        document = self.document
        if type(owner) is _Value:
            return self._drawing(tag, given, owner)
        if tag == "data" and parent in self._keys:
            name = given["key"] if parent == "node" else given.get("key", "")
            key = self._keys[parent].get(name) or _Key(name)
            if parent != "edge" or document.wants(
                "label" if key.is_drawing else key.name
            ):
                return self._gathering(_Value(parent, owner, key, None))
            return False
        if tag in ("node", "edge") and not self._ways:
            raise document.error(f"this {tag} is in no graph")
        if tag == "edge":
            return self._edge(given)
        if tag == "node":
            return document.declare(given["id"])
        if not parent and tag != "graphml":
            raise document.error(f"expected <graphml>, not {show(tag)}")
        if tag in _REFUSALS:
            raise document.error(_REFUSALS[tag])
        if tag == "key":
            return self._key(given)
        if tag == "default" and parent == "key":
            return self._gathering(_Value(owner[0], -1, owner[1], None))
        if tag == "graph":
            self._graph(given)
        return False if tag in ("data", "desc", "port") else None

    @cython.ccall
    def end(self, tag: str, meaning: Any) -> None:
        if type(meaning) is _Value:
            self._gathering(meaning.outer)
            self._value(tag, meaning)
        elif tag == "graph" and meaning is None:
            way = self._ways.pop(0)
            if self._ids and not self._ways:
                self.document.values["id"] = {e: own for own, e in self._ids.items()}
            if not self._ways:
                self.document.end_graph(self._title, way)

    def _graph(self, given: dict[str, str]) -> None:
        document, default = self.document, given.get("edgedefault")
        if not self._ways:
            document.start_graph()
            names = [key.name for key in self._keys["edge"].values()]
            has_use = document.wants("id") and "id" not in standard_names(names)
            self._title, self._ids = given.get("id", ""), {} if has_use else None
        if default is None and not self._ways:
            note = "The graph has no edgedefault, and is read as directed."
            note_direction(document.source, document.options, note)
        if default is None:
            self._ways.insert(0, self._ways[0] if self._ways else FORWARD)
        elif default.strip().lower() in ("directed", "undirected"):
            self._ways.insert(0, BOTH if "un" in default.lower() else FORWARD)
        else:
            problem = f"edgedefault is directed or undirected, not {show(default)}"
            raise document.error(problem)

    @cython.cfunc
    def _edge(self, given: dict[str, str]) -> Any:
        document, way = self.document, self._ways[0]
        tail, head = document.refer(given["source"]), document.refer(given["target"])
        if (said := given.get("directed")) is not None:
            if (directed := BOOLEANS.get(said.strip().lower())) is None:
                raise document.error(f"directed is true or false, not {show(said)}")
            way = FORWARD if directed else BOTH
        e, own = document.add_edge(tail, head, way), given.get("id")
        if own and self._ids is not None and self._ids.setdefault(own, e) != e:
            self._ids = None  # NetworkX numbers the copies of an edge there
        return e

    def _key(self, given: dict[str, str]) -> tuple[str, _Key]:
        owner, name = given.get("for", "all"), given.get("id")
        key = _Key(
            given.get("attr.name") or name or "",
            TYPES.get(given.get("attr.type", "")),
            given.get("yfiles.type") == "edgegraphics",
        )
        for kind in self._keys if owner == "all" else self._keys.keys() & {owner}:
            self._keys[kind][name] = key
        return owner, key

    @cython.cfunc
    def _gathering(self, value: Any) -> Any:
        self.parser.CharacterDataHandler = None if value is None else value.parts.append
        return value

    def _drawing(self, tag: str, given: dict[str, str], outer: _Value) -> Any:
        outer.has_children = True
        if tag == "Geometry" and outer.kind == "node" and outer.number >= 0:
            x, y = (converted(given.get(axis, ""), float) for axis in "xy")
            if type(x) is type(y) is float:  # a screen's y points down
                self.document.describe_if_new(outer.number, {"x": x, "y": 0.0 - y})
        return self._gathering(_Value(outer.kind, outer.number, outer.key, outer))

    @cython.cfunc
    def _value(self, tag: str, value: _Value) -> None:
        document, text, key = self.document, "".join(value.parts), value.key
        if value.has_children or value.outer:
            text = text.strip()
        if not text or (value.outer and (tag not in _LABELS or value.number == -1)):
            return
        if value.number == -1:
            default = converted(text, key.convert)
            for kind in self.defaults if value.kind == "all" else [value.kind]:
                self.defaults.setdefault(kind, {})[key.name] = default
        elif value.kind == "graph":
            document.describe_graph(key.name, text)
        elif value.outer and value.kind == "node":
            document.describe_if_new(value.number, {"label": text})
        elif value.outer:
            document.values.setdefault("label", {}).setdefault(value.number, text)
        elif value.kind == "node":
            document.describe(value.number, {key.name: converted(text, key.convert)})
        else:
            document.describe_edge(value.number, key.name, converted(text, key.convert))
