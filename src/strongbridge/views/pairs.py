"""The spots of pairs, as records for programs and as layers for a GIS."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from strongbridge._inputs.wording import clipped
from strongbridge.several.snapshot import Snapshot
from strongbridge.several.spots import PairSpot
from strongbridge.views import rows
from strongbridge.views.drawing import Drawing
from strongbridge.views.names import Names, one_line
from strongbridge.views.outside import Outside


class PartNames:
    """What to call the parts of a snapshot, which go by their numbers."""

    def __init__(self, snapshot: Snapshot, names: Names) -> None:
        self.snapshot, self.names = snapshot, names

    def text(self, part: int) -> str:
        (named,), parts = self.snapshot.named([part]), self.snapshot.parts
        if parts.of_vertices:
            return self.names.vertex(named)
        ends = self.names.ends(named, both_ways=len(parts.edges_of(part)) > 1)
        name = one_line(self.names.value("name", part)) or self.names.describe_edge(
            named
        )
        return f"{ends} ({clipped(name)})" if name else ends

    def record(self, part: int) -> dict[str, Any]:
        (named,), parts = self.snapshot.named([part]), self.snapshot.parts
        if parts.of_vertices:
            what, name = {"vertex": named}, self.names.vertex_name(named)
        else:
            what, name = (
                rows.edge_record(named),
                one_line(self.names.value("name", part)),
            )
        if self.snapshot.of == "streets":
            what["both_ways"] = len(parts.edges_of(part)) > 1
        return what | ({"name": name} if name else {})


def first_pair(spot: PairSpot) -> Any:
    """Return the `Failure` or the `Loss` of a spot's first pair."""
    return spot._snapshot.failure([parts[0] for parts in spot._spot.products[0]])


def border_mark(spot: PairSpot, outside: Outside) -> dict[str, bool]:
    """Return the key `border`, by the spot's first pair, if the graph has a border."""
    if not outside.border:
        return {}
    return outside.record(first_pair(spot), spot.stranded_vertices())


def spot_record(spot: PairSpot, parts: PartNames, outside: Outside) -> dict[str, Any]:
    """Return a spot's JSON object."""
    return {
        "stranded": spot.stranded,
        "stranded_vertices": spot.stranded_vertices(),
        "pairs": len(spot.pairs),
        "products": [
            {"these": [*map(parts.record, these)], "those": [*map(parts.record, those)]}
            for these, those in spot._spot.products
        ],
        "first_pair": rows.numbers(first_pair(spot)),
        **border_mark(spot, outside),
    }


def _sides(spots: Iterable[PairSpot]) -> Iterator[tuple[dict[str, Any], list[int]]]:
    """Yield each list of parts, after the numbers that say where it belongs."""
    for rank, spot in enumerate(spots, 1):
        numbers = {"spot": rank, "stranded": spot.stranded}
        for product, sides in enumerate(spot._spot.products, 1):
            for side, parts in enumerate(sides, 1):
                yield numbers | {"product": product, "side": side}, parts


def sheet_records(
    spots: Iterable[PairSpot], parts: PartNames
) -> Iterator[dict[str, Any]]:
    """Yield a record for each part. Any on side 1 pairs with any on side 2."""
    snapshot = parts.snapshot
    for place, numbers in _sides(spots):
        for part in numbers:
            record = place | {"kind": rows.NOUNS[snapshot.of]} | parts.record(part)
            if not snapshot.parts.of_vertices:
                record["id"] = parts.names.value("id", part)
            yield record


def draw_spots(
    drawing: Drawing, snapshot: Snapshot, spots: Sequence[PairSpot], outside: Outside
) -> None:
    """Add the parts of some spots, and what they strand."""
    draw: Any = drawing.vertices if snapshot.parts.of_vertices else drawing.edges
    draw("pairs", [])  # so that the file has a layer, even if it is empty
    for place, parts in _sides(spots):
        draw(
            "pairs",
            snapshot.named(parts) if snapshot.parts.of_vertices else parts,
            **place,
        )
    for rank, spot in enumerate(spots, 1):
        vertices = spot.stranded_vertices()
        numbers = {"spot": rank, "stranded": spot.stranded} | border_mark(spot, outside)
        drawing.streets("stranded", vertices, **numbers)
        drawing.vertices("stranded_vertices", vertices, **numbers)
