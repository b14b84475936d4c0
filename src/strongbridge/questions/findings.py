"""What a question finds, in the one form that every output reads.

`Findings` holds tables, a `Table` its columns and rows, and a `Row` one failure or
remedy. A column is defined once, for the text, JSON, CSV, layers, frames and the page.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from strongbridge._inputs.links import Numbers, numbers_of
from strongbridge._inputs.vertex_index import Edge, Vertex
from strongbridge.questions.names import Names, Part, Way

if TYPE_CHECKING:
    from strongbridge.questions.model import Model

Record = dict[str, Any]

NOUNS = {"edges": "edge", "streets": "street", "vertices": "vertex"}
NOTHING = numbers_of([])
_OF_ONE_PART = "vertex", "edge", "street", "link"


class Column(NamedTuple):
    """One column of a table, named `key` in JSON, CSV, GIS layers and frames.

    The text shows it if it has a `heading`, through `show` if that is given. The page
    shows it too if it also has a `meaning`, and `is_amount`.
    """

    key: str
    heading: str = ""
    meaning: str = ""
    unit: str = ""
    show: Callable[[Row], Any] | None = None
    is_amount: bool = True
    in_sheet: bool = True  # False for what a CSV shows by having more rows

    @property
    def legend(self) -> str:
        """The sentence that explains the column, under a table."""
        return f"{self.meaning}{f', in {self.unit}' if self.unit else ''}."


@dataclass(eq=False, repr=False, slots=True)
class Row:
    """One row of an `Answer`: what fails or is added, and what that does.

    Each column of the answer is an attribute, such as `cut_off`. By `late` or by delay
    they include `delayed`, the weight that has to wait, `mean_wait`, `worst_wait`, and
    `way_round`, which is how much longer the way round is.
    """

    names: Names
    kind: str
    indices: Sequence[int] = ()
    ways: Sequence[Way] = ()
    values: Record = field(default_factory=dict)  # a function is called when first read
    effect: Any = None  # its attributes are values too
    region: Callable[[], Numbers] = NOTHING.copy  # not kept: a ring's are quadratic
    folded: Callable[[], Iterable[Row]] = tuple  # the `lesser` rows that it stands for
    parts: Callable[[], Iterable[Row]] | None = None  # what to draw, if not itself
    details: Callable[[], Record] = dict  # what only JSON has room for
    extent: str = ""  # what the text shows in place of its first part's ids
    remark: str = ""  # for a line of text under it
    tell: Callable[[], str] = str  # gives that line, where it takes work
    shape: Callable[[], Any] = lambda: None  # Shapely's: a flood, an area or a place
    find_route: Callable[[], list[Way]] = list

    @property
    def name(self) -> str:
        """The name that the file gives it, or else the nearest, or else its ends."""
        own = self.get("name") or self.values.get("vertex", self.values.get("class"))
        return str(own or self.names.joint_title(self.indices, self.ways))

    @property
    def vertices(self) -> list[Vertex]:
        """The vertices that fail."""
        return self.names.vertices(self.indices)

    @property
    def edges(self) -> list[Edge]:
        """The edges that fail, or are added."""
        return [*map(self.names.edge, self.ways)]

    @property
    def affected(self) -> list[Vertex]:
        """The vertices that it cuts off, strands, protects or holds."""
        return self.names.vertices(self.region())

    @property
    def route(self) -> list[Way]:
        """The edges of its way round, in the order of travel."""
        return self.find_route()

    @property
    def sentence(self) -> str:
        """What there is to say of it in words, if anything."""
        return self.remark or self.tell()

    @property
    def part(self) -> Part:
        """Its first edge, or else its first vertex."""
        return (self.ways or self.indices)[0]

    def drawn(self) -> Iterable[Row]:
        """Return the rows of its parts, which are itself unless it has several."""
        return [self] if self.parts is None else self.parts()

    def get(self, key: str) -> Any:
        """Return the value in a column, or None."""
        if key in self.values:
            if callable(value := self.values[key]):
                value = self.values[key] = value()
            return value
        if key == "kind":
            return self.kind
        if (read := _IDENTITY.get(key)) is None:
            return getattr(self.effect, key, None)
        return read(self) if self.kind in _OF_ONE_PART else None

    def record(self, columns: Iterable[Column] = ()) -> Record:
        """Return its JSON object: what it is, and its values in some columns."""
        keys = "vertex", "source", "target", *(c.key for c in columns), "name"
        found = {key: self.get(key) for key in keys}
        found = {k: v for k, v in found.items() if v is not None or k in self.values}
        if self.kind in ("group", "closure"):
            found |= {"vertices": self.vertices, "edges": edge_records(self.edges)}
        return found | self.details()

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or (self.get(key) is None and key not in self.values):
            raise AttributeError(f"the row has no {key!r}")
        return self.get(key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Row) and repr(self) == repr(other)

    def __repr__(self) -> str:
        keys = dict.fromkeys(
            [*getattr(self.effect, "_known_numbers", dict)(), *self.values]
        )
        values = ", ".join(f"{key}={self.get(key)!r}" for key in keys if key != "name")
        return f"<Row of {self.kind} {self.name!r}: {values}>"


_IDENTITY: dict[str, Callable[[Row], Any]] = {
    "vertex": lambda row: None if row.ways else row.names.at(row.indices[0]),
    "source": lambda row: row.names.at(row.ways[0].tail) if row.ways else None,
    "target": lambda row: row.names.at(row.ways[0].head) if row.ways else None,
    "name": lambda row: row.names.name(row.part) or None,
    "id": lambda row: row.names.value("id", row.ways[0]) if row.ways else None,
}


def edge_records(edges: Iterable[Edge]) -> list[Record]:
    """Return some edges as JSON objects."""
    return [{"source": u, "target": v} for u, v in edges]


class Layers(NamedTuple):
    """The names of a table's layers in a GIS; "" for one that it lacks."""

    edges: str = ""  # this and the next hold what fails or is added
    vertices: str = ""
    streets: str = ""  # this and the next hold what is affected
    points: str = ""
    routes: str = ""  # the ways round
    shapes: str = ""  # the rows' own, which are all points or all areas


@dataclass
class Table:
    """A list of rows, worst first, with its columns and its names in each output."""

    key: str  # in JSON, where a dot nests; "" if the totals have the rows
    title: str
    columns: Sequence[Column]
    rows: Callable[[], Iterable[Row]]
    total: Callable[[], int] | None = None  # counts the rows, and all that they fold
    by: str = ""  # the column that ranks them
    label: str = ""  # the text's heading for the rows' ids
    affects: str = ""  # the text's word for what a row affects, if it says that
    top: int | None = 10  # the rows to show by default; None for all
    least: int = 0  # the rows that the text shows in any case, and JSON then has all
    each: Callable[[], Iterable[Row]] | None = None  # the CSV's rows, where they differ
    bulk: Callable[[], dict[str, list[Any]]] = dict  # some whole columns of `each`
    sheet: Sequence[str] = ("kind", "vertex", "source", "target", "name", "id")
    layers: Layers = Layers()  # noqa: RUF009
    draws_all: bool = False  # whether the layers have every row, whatever `top` is
    tab: str = ""  # the page's name for it
    facts: Callable[[], Record] = dict  # for the page's sentences

    def first(self, top: int | None) -> Iterator[Row]:
        """Yield the rows to show. None is the table's own number."""
        most = self.top if top is None else top
        return islice(self.rows(), most and max(most, self.least))

    @property
    def keys(self) -> list[str]:
        """The columns of a CSV or a frame. Those of `sheet` keep their places."""
        return [
            *dict.fromkeys([*self.sheet, *(c.key for c in self.columns if c.in_sheet)])
        ]


@dataclass
class Findings:
    """The whole of one answer: its tables, its text and its totals.

    `story` and `totals` are given the user's `top`, or None.
    """

    model: Model
    tables: Sequence[Table]  # the rows of the CSV and of the layers
    story: Callable[[int | None], Iterable[str | Table]]  # the text, in paragraphs
    totals: Callable[[int | None], Record]  # the JSON, besides the tables
    main: Table | None = None  # the rows of the sequence, if not those of all tables
    more: Sequence[Table] = ()  # for JSON and the page only
    notes: Sequence[str] = ()  # how this call was taken
    tells_notes: bool = False  # whether the story has them
    hints: Sequence[str] = ()  # that follow the meanings of the columns
    passed: bool = True  # False if a gate finds something
    drawn: Sequence[Table] = ()  # for the layers only

    @property
    def listed(self) -> Sequence[Table]:
        """The tables whose rows are the sequence, the frames and the picture."""
        return self.tables if self.main is None else [self.main]
