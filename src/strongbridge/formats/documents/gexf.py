"""GEXF, the format of Gephi."""

from typing import Any
from xml.parsers import expat

from strongbridge._inputs.edge_values import BOTH, FORWARD
from strongbridge._inputs.roster import show
from strongbridge._kernels.text.tokens import Tokens
from strongbridge.formats.documents.described import settle
from strongbridge.formats.documents.document import MAX_NESTING, Document
from strongbridge.formats.documents.xml import TYPES, converted, read_xml, signature
from strongbridge.formats.reader import Options, Parsed, note_direction
from strongbridge.formats.streams.source import Source

SIGNATURE = signature(b"gexf")
_WAYS = {"directed": FORWARD, "undirected": BOTH, "mutual": BOTH}
_CUT_OFF = {
    expat.errors.XML_ERROR_NO_ELEMENTS,
    expat.errors.XML_ERROR_UNCLOSED_TOKEN,
    expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
}


def read_gexf(source: Source, options: Options) -> Parsed:
    reader = _Reader(source, options, read_xml(source))
    reader.read()
    found = reader.document.chosen()
    reader.document.fill_in(found, reader.defaults["node"], reader.defaults["edge"])
    return settle(source, options, "gexf", found, True)


class _Reader:
    def __init__(self, source: Source, options: Options, data: bytes) -> None:
        self._tokens = Tokens(data, b"")  # only to say where the parser is
        self.document = Document(source, options, self._tokens)
        self.defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        self._parser = expat.ParserCreate("utf-8")
        self._open: list[tuple[str, Any]] = []  # each element, and what it stands for
        self._columns: dict[tuple[str, str], tuple[str, Any]] = {}  # name and type
        self._way = BOTH
        self._default: list[str] = []
        self._is_dynamic = False

    def read(self) -> None:
        parser, document = self._parser, self.document
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = parser.AttlistDeclHandler = self._refuse_definition
        try:
            parser.Parse(self._tokens.raw[:-1], True)
        except expat.ExpatError as error:
            reason = expat.errors.messages[error.code]
            if reason == expat.errors.XML_ERROR_NO_MEMORY:
                raise MemoryError from None
            problem = (
                "the file is cut off" if reason in _CUT_OFF else f"bad XML: {reason}"
            )
            raise document.source.error(problem, error.lineno) from None
        if self._is_dynamic:
            note = "The graph changes over time; all that it ever holds is read."
            document.source.notes.append(note)

    def _refuse_definition(self, *_: Any) -> None:
        raise self.document.source.error(
            "the DOCTYPE holds definitions, and entities are never expanded; remove it",
            self._parser.CurrentLineNumber,
        )

    def _start(self, tag: str, given: dict[str, str]) -> None:
        self._tokens.move_to(self._parser.CurrentByteIndex)
        if len(self._open) == MAX_NESTING:
            raise self.document.too_deep()
        tag = tag.rpartition(":")[2]
        parent, owner = self._open[-1] if self._open else ("", None)
        meaning: Any = None
        try:
            match parent, tag:
                case "nodes", "node":
                    meaning = "node", self._node(given)
                case "edges", "edge":
                    meaning = "edge", self._edge(given)
                case "node" | "edge", "attvalues":
                    meaning = owner
                case "attvalues", "attvalue" if owner:
                    self._value(owner[0], owner[1], given)
                case "node", "position" if owner:
                    place = {
                        axis: converted(given.get(axis, ""), float) for axis in "xy"
                    }
                    self.document.describe_if_new(owner[1], place)
                case "graph", "attributes":
                    meaning = given.get("class", "node")
                case "attributes", "attribute":
                    meaning = owner, given["id"]
                    name = given.get("title") or given["id"]
                    self._columns[meaning] = name, TYPES.get(given.get("type", ""))
                case "attribute", "default":
                    meaning, self._default = owner, []
                    self._parser.CharacterDataHandler = self._default.append
                case "gexf", "graph":
                    self._graph(given)
                case (_, "node" | "edge") if parent != "meta":
                    raise self.document.error(f"this {tag} is not inside <{tag}s>")
        except KeyError as error:
            raise self.document.error(f"this {tag} has no {error.args[0]}") from None
        self._open.append((tag, meaning))

    def _end(self, _: str) -> None:
        tag, meaning = self._open.pop()
        if tag == "default" and meaning:
            self._parser.CharacterDataHandler = None
            name, convert = self._columns[meaning]
            value = converted("".join(self._default), convert)
            self.defaults.setdefault(meaning[0], {})[name] = value
        elif tag == "graph" and len(self._open) == 1:
            self.document.end_graph("", self._way)

    def _graph(self, given: dict[str, str]) -> None:
        document = self.document
        document.start_graph()
        self._way = self._way_of(given.get("defaultedgetype") or "undirected")
        self._is_dynamic = given.get("mode") == "dynamic"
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
