"""GEXF, the format of Gephi."""

from typing import Any

from strongbridge._inputs.edge_values import BOTH, FORWARD
from strongbridge._inputs.vertex_index import show
from strongbridge.formats.documents.described import settle
from strongbridge.formats.documents.xml import TYPES, XmlReader, converted
from strongbridge.formats.reader import Options, Parsed, note_direction
from strongbridge.formats.streams.source import Source

_WAYS = {"directed": FORWARD, "undirected": BOTH, "mutual": BOTH}


def read_gexf(source: Source, options: Options) -> Parsed:
    """Read a graph in GEXF."""
    return settle(source, options, "gexf", _GexfReader(source, options).read())


class _GexfReader(XmlReader):
    def __init__(self, source: Source, options: Options) -> None:
        super().__init__(source, options)
        self._columns: dict[tuple[str, str], tuple[str, Any]] = {}  # name and type
        self._way = BOTH
        self._default: list[str] = []

    def start(self, tag: str, given: dict[str, str], parent: str, owner: Any) -> Any:
        match parent, tag:
            case "nodes", "node":
                return "node", self._node(given)
            case "edges", "edge":
                return "edge", self._edge(given)
            case "node" | "edge", "attvalues":
                return owner
            case "attvalues", "attvalue" if owner:
                self._value(owner[0], owner[1], given)
            case "node", "position" if owner:
                place = {axis: converted(given.get(axis, ""), float) for axis in "xy"}
                self.document.describe_if_new(owner[1], place)
            case "graph", "attributes":
                return given.get("class", "node")
            case "attributes", "attribute":
                name, kind = given.get("title") or given["id"], given.get("type", "")
                self._columns[owner, given["id"]] = name, TYPES.get(kind)
                return owner, given["id"]
            case "attribute", "default":
                self._default = []
                self.parser.CharacterDataHandler = self._default.append
                return owner
            case "gexf", "graph":
                self._graph(given)
                return True
            case (_, "node" | "edge") if parent != "meta":
                raise self.document.error(f"this {tag} is not inside <{tag}s>")
        return None

    def end(self, tag: str, meaning: Any) -> None:
        if tag == "default" and meaning:
            self.parser.CharacterDataHandler = None
            name, convert = self._columns[meaning]
            value = converted("".join(self._default), convert)
            self.defaults.setdefault(meaning[0], {})[name] = value
        elif tag == "graph" and meaning:
            self.document.end_graph("", self._way)

    def _graph(self, given: dict[str, str]) -> None:
        document = self.document
        document.start_graph()
        self._way = self._way_of(given.get("defaultedgetype") or "undirected")
        if given.get("mode") == "dynamic":
            note = "Warning: the graph changes over time; all it ever holds is read."
            document.source.notes.append(note)
        if "defaultedgetype" not in given:
            note = "The graph has no defaultedgetype, which in GEXF means undirected."
            note_direction(document.source, document.options, note)

    def _way_of(self, kind: str) -> int:
        if (way := _WAYS.get(kind.strip().lower())) is None:
            problem = f"an edge is directed, undirected or mutual, not {show(kind)}"
            raise self.document.error(problem)
        return way

    def _node(self, given: dict[str, str]) -> int:
        v = self.document.declare(given["id"])
        if label := given.get("label"):
            self.document.describe(v, {"label": label})
        return v

    def _edge(self, given: dict[str, str]) -> int:
        document = self.document
        tail, head = document.refer(given["source"]), document.refer(given["target"])
        way = self._way_of(given["type"]) if given.get("type") else self._way
        e = document.add_edge(tail, head, way)
        for name, convert in ("id", None), ("label", None), ("weight", float):
            if given.get(name) and document.wants(name):
                document.describe_edge(e, name, converted(given[name], convert))
        return e

    def _value(self, kind: str, number: int, given: dict[str, str]) -> None:
        key = given.get("for") or given.get("id", "")  # GEXF 1.0 says "id"
        name, convert = self._columns.get((kind, key), (key, None))
        if not (text := given.get("value")):
            return
        if kind == "node":
            self.document.describe(number, {name: converted(text, convert)})
        elif self.document.wants(name):
            self.document.describe_edge(number, name, converted(text, convert))
