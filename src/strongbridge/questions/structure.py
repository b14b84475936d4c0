"""`components`, `twinless` and `sparsify`: how a network holds together."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from strongbridge._inputs.links import Numbers, numbers_of
from strongbridge._inputs.vertex_index import Edge, Vertex
from strongbridge._inputs.wording import count
from strongbridge._kernels.base.arrays import NONE
from strongbridge._kernels.base.components import weak_labels
from strongbridge.connectivity import Connectivity
from strongbridge.errors import ArgumentError, NotConnectedError
from strongbridge.graph import Graph, indexed
from strongbridge.questions.caller import title
from strongbridge.questions.findings import (
    Column,
    Findings,
    Layers,
    Record,
    Row,
    Table,
    edge_records,
)
from strongbridge.questions.model import Model
from strongbridge.questions.singles import failure_table
from strongbridge.questions.street_model import StreetModel
from strongbridge.questions.words import INDENT, Aside, Heading
from strongbridge.results import Components
from strongbridge.spanning import Method, two_vertex_spanning_subgraph
from strongbridge.twinless import Twinless


class Kind(NamedTuple):
    """One kind of component: its heading, its definition, and how to find them."""

    heading: str
    meaning: str
    find: Callable[[Graph], Components]


KINDS = {
    "strong": Kind(
        "Strongly connected components",
        "Within each, all vertices reach each other.",
        lambda graph: Connectivity(graph).strong_components(),
    ),
    "two-edge": Kind(
        "2-edge-connected components",
        "Within each, vertices reach each other whichever edge fails.",
        lambda graph: Connectivity(graph).two_edge_components(),
    ),
    "two-vertex": Kind(
        "2-vertex-connected components",
        "Within each, vertices reach each other whichever edge or other vertex fails.",
        lambda graph: Connectivity(graph).two_vertex_components(),
    ),
    "vertex-resilient": Kind(
        "Vertex-resilient components",
        "Within each, vertices reach each other whichever other vertex fails.",
        lambda graph: Connectivity(graph).vertex_resilient_components(),
    ),
    "two-edge-subgraphs": Kind(
        "Maximal 2-edge-connected subgraphs",
        "Each holds together on its own edges alone, whichever edge fails.",
        lambda graph: Connectivity(graph).two_edge_subgraphs(),
    ),
    "two-vertex-subgraphs": Kind(
        "Maximal 2-vertex-connected subgraphs",
        "Each holds together on its own edges alone, whichever vertex fails.",
        lambda graph: Connectivity(graph).two_vertex_subgraphs(),
    ),
    "twinless": Kind(
        "Twinless strongly connected components",
        "Each can hold together with all its two-way streets made one-way.",
        lambda graph: Twinless(graph).components(),
    ),
}
_WITH_TURNS = "strong", "two-edge"  # which obey a map's banned turns and zones


def _groups(model: Model, kind: str) -> list[Numbers]:
    """Return the vertices of each component, largest first."""
    find = KINDS[kind].find
    if kind not in _WITH_TURNS or not isinstance(model, StreetModel):
        return [np.sort(model.names.indices(group)) for group in find(model.open_graph)]
    # A junction with banned turns has several vertices there, and so is in the largest
    # component that any of them is in.
    streets, n = model.inner.streets, model.names.links.n
    labels = np.asarray(find(streets.graph).labels)
    own, is_junction = labels[:n].copy(), streets.junction != NONE
    np.minimum.at(own, streets.junction[is_junction], labels[is_junction])
    kept = np.flatnonzero(model.component != NONE)  # neither closed nor a zone
    kept = kept[np.argsort(own[kept], kind="stable")]
    groups = np.split(kept, np.flatnonzero(np.diff(own[kept])) + 1) if len(kept) else []
    return sorted(groups, key=lambda group: (-len(group), group[0]))


def components(model: Model, kind: str) -> Findings:
    """List the groups of vertices that hold together, largest first."""
    names, groups = model.names, _groups(model, kind)
    heading, meaning, _ = KINDS[kind]

    def rows() -> Iterator[Row]:
        for number, group in enumerate(groups, 1):
            values = {"component": number, "size": len(group)}
            yield Row(names, "component", values=values, region=group.copy)

    def members() -> Iterator[Row]:
        for row in rows():
            yield from (Row(names, "vertex", [v], (), row.values) for v in row.region())

    def story(top: int | None) -> Iterator[str]:
        yield Heading(f"{heading} in {title(model.network.file)}: {len(groups):,}")
        yield Aside(meaning)
        if groups:
            yield from ("", *names.grouped(groups, top, brief=False))
        yield from model.no_cycle()

    def totals(top: int | None) -> Record:
        return {"kind": kind, "components": [*map(names.vertices, groups[:top])]}

    sheet = "component", "size", "vertex", "name"
    layers = Layers(streets="streets", points="vertices")
    table = Table("", "", [], rows, top=None, each=members, sheet=sheet, layers=layers)
    notes = [] if kind in _WITH_TURNS else model.network.bare_graph_warnings()
    return Findings(model, [table], story, totals, notes=notes)


def twinless(model: Model) -> Findings:
    """List the streets that must stay two-way, and the failures that would matter."""
    names, graph = model.names, model.open_graph
    analysis, plain, size = Twinless(graph), Connectivity(graph), len(model.sizes)
    points, bridges = analysis.strong_articulation_points(), analysis.strong_bridges()
    needed, doubled, sizes = _two_way_streets(graph, analysis.components())
    largest = int(sizes.max(initial=0))
    new_points = [v for v in points if not plain.is_strong_articulation_point(v)]
    new_bridges = [edge for edge in bridges if not plain.is_strong_bridge(*edge)]

    def street_row(edge: Edge) -> Row:
        return Row(names, "street", (), [*map(model.way_between, (edge, edge[::-1]))])

    def vertex_row(v: Vertex) -> Row:
        values = {"left": analysis.n_components_without_vertex(v) - len(doubled)}
        return Row(names, "vertex", [names.index.index(v)], (), values)

    def edge_row(edge: Edge) -> Row:
        values = {"left": analysis.n_components_without_edge(*edge) - len(doubled)}
        return Row(names, "edge", (), [model.way_between(edge)], values)

    # Only the new failures are ranked: each takes a pass, and `analyze` has the others.
    streets = failure_table("streets", [], partial(map, street_row, needed))
    tables = [
        replace(streets, total=needed.__len__, affects=""),
        _by_components_left("vertices", new_points, vertex_row),
        _by_components_left("edges", new_bridges, edge_row),
    ]

    def story(top: int | None) -> Iterator[str | Table]:
        yield model.headline()
        if no_cycle := list(model.no_cycle()):
            yield from no_cycle
            return
        yield ""
        if needed:
            yield (
                f"{count(len(needed), 'street')} must stay two-way. With every street "
                f"one-way, the network has at best {len(sizes):,} components in place "
                f"of {size:,}. These are its twinless components; the largest has "
                f"{count(largest, 'vertex')}."
            )
        else:
            yield (
                "No street has to be two-way: with one direction for each, the "
                "vertices that reach each other still do. --json gives the directions."
            )
        yield from (tables[0], "")
        if not points and not bridges:
            yield "No single failure splits a twinless component."
            return
        yield "Failures that split a twinless component, whatever the directions:"
        for noun, total, new in (
            ("twinless strong articulation point", len(points), len(new_points)),
            ("twinless strong bridge", len(bridges), len(new_bridges)),
        ):
            share = f", of which {new:,} would be new" if total else ""
            yield f"{INDENT}{count(total, noun)}{share}"
        yield from tables[1:]

    def totals(top: int | None) -> Record:
        ways = [*analysis.orientation().edges]
        ways += sorted({*doubled, *(edge[::-1] for edge in doubled)} - {*ways}, key=str)
        return model.size() | {
            "components": size,
            "twinless_components": len(sizes),
            "largest": largest,
            "needed_both_ways": edge_records(needed),
            "twinless_strong_articulation_points": points,
            "twinless_strong_bridges": edge_records(bridges),
            "orientation": edge_records(ways),
        }

    notes = model.network.bare_graph_warnings()
    return Findings(model, tables, story, totals, notes=notes)


def _two_way_streets(
    graph: Graph, parts: Components
) -> tuple[list[Edge], list[Edge], Numbers]:
    """Return the streets that must stay two-way, the doubled ones, and component sizes.

    `Twinless` takes all edges between two vertices for one street. Where their lines
    show two, as at a crescent, each can serve one direction, and joins two `parts`.
    """
    arrays, labels = indexed(graph), np.asarray(parts.labels)
    links, has_lines = arrays.links, "geometry" in arrays.edge_values
    joins = (labels[links.tails] != labels[links.heads]) & (links.tails < links.heads)
    ends = zip(links.tails[joins].tolist(), links.heads[joins].tolist(), strict=True)
    needed, doubled = list[tuple[int, int]](), list[tuple[int, int]]()
    for u, v in dict.fromkeys(ends):
        if back := links.copies(v, u):
            streets = {*links.street[[*links.copies(u, v), *back]]} if has_lines else ()
            (doubled if len(streets) > 1 else needed).append((u, v))
    joined = weak_labels(len(parts), *labels[numbers_of(doubled).reshape(-1, 2).T])
    at = arrays.vertex_index.at
    these, those = ([(at(u), at(v)) for u, v in found] for found in (needed, doubled))
    return these, those, np.unique(joined[labels], return_counts=True)[1]


def _by_components_left(of: str, parts: list[Any], row: Callable[[Any], Row]) -> Table:
    meaning = (
        "after a failure that splits nothing while two-way streets stay two-way. "
        "The analyze command ranks the others"
    )
    rows = cache(lambda: sorted(map(row, parts), key=lambda row: -row.left))
    columns = [Column("left", "Twinless components left", meaning)]
    return replace(failure_table(of, columns, rows), total=parts.__len__, affects="")


def sparsify(
    model: Model, method: Method, largest: bool, output: str
) -> tuple[Graph, Findings]:
    """Return few edges that survive any one failure, and what to say of them."""
    graph = whole = model.open_graph
    file = title(model.network.file)
    if largest:
        if not (subgraphs := Connectivity(whole).two_vertex_subgraphs()):
            raise ArgumentError(f"{file}: no subgraph is 2-vertex-connected")
        graph = whole.subgraph(subgraphs[0])
    try:
        sparse, n = two_vertex_spanning_subgraph(graph, method=method), graph.n_vertices
    except NotConnectedError as error:
        advice = "--largest takes the largest subgraph that is"
        raise NotConnectedError(f"{file}: {error}; {advice}") from error
    kept = f"Kept {sparse.n_edges:,} of {graph.n_edges:,} edges in {output}"
    said: list[str] = [Heading(kept)]
    if n < whole.n_vertices:
        size = f"{n:,} of its {count(whole.n_vertices, 'vertex')}"
        said.append(f"The largest 2-vertex-connected subgraph of {file} has {size}.")
    said.append(
        f"All {n:,} vertices still reach each other whichever one fails. "
        f"That takes at least {2 * n:,} edges."
    )
    record = {
        "output": output,
        "method": method,
        "vertices": n,
        "dropped_vertices": whole.n_vertices - n,
        "edges": graph.n_edges,
        "kept_edges": sparse.n_edges,
        "lower_bound": 2 * n,
    }
    found = Findings(model, [], lambda top: said, lambda top: record)
    return sparse, replace(found, notes=model.network.bare_graph_warnings())
