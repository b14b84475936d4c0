"""What `as_graph` keeps of other libraries' objects: directions, copies and values."""

import io
import pickle
import threading
from decimal import Decimal

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import rustworkx

import strongbridge as sb
from tests.support.frames import TABLES


def records(columns):
    rows = zip(*columns.values(), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


KINDS = TABLES | {"records": records, "lazy records": lambda c: iter(records(c))}
every_table = pytest.mark.parametrize("table", KINDS.values(), ids=KINDS)


def values(graph):
    def listed(name, column):
        items = column.wkt() if name == "geometry" else column.tolist()
        return [None if item != item else item for item in items]

    return {k: listed(k, column) for k, column in graph.edge_attributes.items()}


class Line:
    """Offers what a Shapely line does, and counts how often it is read."""

    reads = 0

    def __init__(self, *points):
        self.points = points

    @property
    def __geo_interface__(self):
        Line.reads += 1
        return {"type": "LineString", "coordinates": self.points}


@every_table
def test_a_table_keeps_its_standard_values(table):
    columns = {
        "to": [1, 2, 3],
        "from": [2, 1, 2],
        "osmid": [2**60 + 1, 7, 8],
        "id": [0, 1, 2],
        "Name": ["Mill Lane", None, "Quay"],
        "length": [1.5, 2.5, None],
        "WKT": ["LINESTRING (0 0, 1 1)", "LINESTRING (0", None],
        "lanes": [1, 2, 3],
    }
    standard = {
        "name": [None, "Mill Lane", "Quay"],
        "id": [7, 2**60 + 1, 8],
        "length": [2.5, 1.5, None],
        "geometry": [None, "LINESTRING (0.0 0.0, 1.0 1.0)", None],
    }

    def kept(asked):
        return values(sb.as_graph(table(columns), edge_attributes=asked))

    assert kept(None) == standard
    assert kept(False) == {}
    assert kept(["lanes"]) == standard | {"lanes": [2, 1, 3]}
    assert kept(True).keys() == {*standard, *columns} - {"from", "to"}
    with pytest.raises(ValueError, match=r"no 'toll'.*'lanes'"):
        kept(["toll"])
    with pytest.raises(sb.FormatError, match=r"edge \(1, 2\)"):
        kept(["geometry"])


@pytest.mark.parametrize("table", [pl.DataFrame, pa.table, records])
def test_ids_with_gaps_stay_exact(table):
    graph = sb.as_graph(table({"u": [1, 2], "v": [2, 1], "id": [2**60 + 1, None]}))
    assert values(graph) == {"id": [2**60 + 1, None]}


@every_table
def test_directions_in_a_table(table):
    def edges(extra, **options):
        graph = sb.as_graph(
            table({"from": ["a", "b"], "to": ["b", "c"], **extra}), **options
        )
        return " ".join(u + v for u, v in graph.edges)

    assert edges({"directed": [False, True]}) == "ab ba bc"
    assert edges({"directed": [0, None]}) == "ab ba bc"
    assert edges({"oneway": [-1, 1]}) == "ba bc"
    assert edges({"oneway": ["yes", None]}) == "ab bc cb"
    assert edges({"Type": ["Undirected", "Directed"]}) == "ab ba bc"
    assert edges({"type": ["road", "rail"]}) == "ab bc"
    assert edges({"oneway": ["no", "maybe"]}, directed=True) == "ab bc"
    assert edges({"oneway": ["-1", "yes"]}, directed=False) == "ab ba bc cb"
    with pytest.raises(sb.FormatError, match=r"row 1.*'maybe'.*directed="):
        edges({"oneway": ["no", "maybe"]})


@every_table
def test_osmnx_key_keeps_parallel_streets(table):
    columns = {"u": [1, 1, 2, 2], "v": [2, 2, 1, 1], "key": [0, 1, 0, 1]}
    columns |= {"oneway": [False] * 4, "length": [5, 3, 5, 3]}
    assert sb.as_graph(table(columns)).edges == ((1, 2), (1, 2), (2, 1), (2, 1))
    assert sb.strong_bridges(table(columns)) == []
    assert values(sb.as_graph(table(columns), multigraph=False)) == {"length": [3, 3]}


def test_osmnx_index():
    frame = pd.DataFrame(
        {"u": [1, 1], "v": [2, 2], "key": [0, 1], "osmid": [4, [5, 6]]}
    )
    for table in frame, frame.assign(**{"from": 1, "to": 2}):
        graph = sb.as_graph(table.set_index(["u", "v", "key"]))
        assert values(graph) == {"id": [4, [5, 6]]}


def test_records():
    array = np.array([(1, 2, 0.5)], [("to", int), ("from", int), ("length", float)])
    assert sb.as_graph(array).edges == ((2, 1),)
    assert sb.as_graph([{"source": (0, 1), "target": "a"}]).edges == (((0, 1), "a"),)
    for rest, message in ({"source": 2}, "no vertex in row 1"), ((2, 1), "row 1"):
        with pytest.raises(sb.FormatError, match=message):
            sb.as_graph([{"source": 1, "target": 2}, rest])


def test_a_street_graph():
    streets = nx.MultiGraph()
    streets.add_node("b", x="1.5", y="2", street_count=3)
    streets.add_edge("b", "a", osmid=7, length="3.5", geometry=Line((0, 0), (1, 2)))
    streets.add_edge("b", "a", name=["High St", "Low St"], highway="primary")
    Line.reads = 0
    analysis = sb.Connectivity(streets)
    streets.nodes["b"]["street_count"] = streets["a"]["b"][0]["osmid"] = 0
    analysis.add_edge("a", "a")
    graph = analysis.graph
    assert not analysis.strong_bridges()
    assert not Line.reads
    expected = {"x": {"b": 1.5}, "y": {"b": 2.0}, "street_count": {"b": 3}}
    there, back = "LINESTRING (0.0 0.0, 1.0 2.0)", "LINESTRING (1.0 2.0, 0.0 0.0)"
    for g in graph, pickle.loads(pickle.dumps(graph)):
        assert g.attributes == expected
        assert values(g) == {
            "name": [None, ["High St", "Low St"]] * 2 + [None],
            "id": [7, None, 7, None, None],
            "length": [3.5, None, 3.5, None, None],
            "geometry": [there, None, back, None, None],
        }
    assert values(graph.reverse())["geometry"] == [there, None, back, None, None]
    assert sb.as_graph(streets, directed=True).edges == (("b", "a"),) * 2


def test_igraph_and_rustworkx():
    theirs = igraph.Graph(3, [(0, 1), (2, 1)], directed=True)
    theirs.vs["name"], theirs.vs["people"] = [9, 8, 7], [10, None, 30]
    theirs.es["length"], theirs.es["weight"] = [1.0, 2.0], [3, 4]
    graph = sb.as_graph(theirs, edge_attributes=["weight"])
    assert graph.attributes == {"people": {9: 10, 7: 30}}
    assert values(graph) == {"length": [2.0, 1.0], "weight": [4, 3]}
    theirs = rustworkx.PyDiGraph()
    theirs.add_nodes_from([None, "mill", {"lon": 1, "lat": 2}, object()])
    theirs.add_edges_from([(0, 1, 9), (3, 1, {"name": "Quay"}), (1, 2, 2.5)])
    theirs.remove_node(0)
    graph = sb.as_graph(theirs, edge_attributes=True)
    assert (graph.attributes["label"], graph.attributes["y"]) == ({1: "mill"}, {2: 2})
    assert values(graph) == {"name": [None, "Quay"], "weight": [2.5, None]}


def test_options_apply_to_any_input():
    given = sb.Graph([(1, 2), (1, 2)], multigraph=True, edge_attributes={"w": [5, 6]})
    assert sb.as_graph(given, multigraph=True, directed=True) is given
    assert values(sb.as_graph(given, multigraph=False)) == {"w": [5]}
    assert values(sb.as_graph(given, edge_attributes=False)) == {}
    for x in given, given.edges, np.array(given.edges), {1: [2, 2]}:
        assert sb.as_graph(x, multigraph=True) == given
        assert sb.as_graph(x, multigraph=False, directed=False).edges == (
            (1, 2),
            (2, 1),
        )
    for name, value in ("directed", "no"), ("edge_attributes", "w"), ("multigraph", []):
        with pytest.raises(TypeError, match=name):
            sb.as_graph(given, **{name: value})


ODD = [
    threading.Lock(),
    lambda: 0,
    np.zeros((2, 2)),
    np.float32("nan"),
    {1: {2}},
    [],
    -1,
    10**400,
    b"\xff",
    "\x00\ud800",
    1j,
    Decimal("NaN"),
    pd.NA,
    pd.Timestamp(0),
    None,
]


@pytest.mark.parametrize("odd", ODD, ids=range(len(ODD)))
def test_a_value_that_no_answer_needs_spoils_nothing(odd):
    data = dict.fromkeys(["name", "id", "length", "geometry", "x", "y", 5, ""], odd)
    theirs = nx.MultiDiGraph()
    theirs.add_nodes_from([(1, data)])
    theirs.add_edges_from([(1, 2, data), (1, 2, {"length": 1.0}), (2, 1, data)])
    rows = [{"from": u, "to": v, **d} for u, v, d in theirs.edges(data=True)]
    for x in theirs, rows, pd.DataFrame(rows, dtype=object):
        analysis = pickle.loads(pickle.dumps(sb.Connectivity(x)))
        analysis.add_edge(2, 3)
        assert (2, 1) in analysis.strong_bridges()
        assert sb.as_graph(x, multigraph=False).reverse().to_networkx().size() == 2
        for format in "csv", "graphml", "dot", "json":
            file = io.BytesIO()
            sb.write(sb.as_graph(x, multigraph=False), file, format=format)
            read = sb.read(io.BytesIO(file.getvalue()), format=format)
            assert set(read.edges) == {(1, 2), (2, 1)}


@pytest.mark.parametrize("table", [pl.DataFrame, pa.table, pd.DataFrame])
@pytest.mark.filterwarnings("ignore:The column .oneway. gives no known directions")
def test_columns_of_any_type(table):
    for column in [[1, 2]], [{"a": 1, "b": 2}], np.array([0], "M8[ns]"), [Decimal(2)]:
        names = ["name", "id", "length", "geometry", "type"]
        columns = {"from": [1], "to": [2], **dict.fromkeys(names, column)}
        assert sb.as_graph(table(columns)).edges == ((1, 2),)


def test_lengths_as_a_csv_reader_gives_them():
    rows = [{"u": "a", "v": "b", "length": ""}, {"u": "b", "v": "a", "length": "2.5"}]
    assert values(sb.as_graph(rows)) == {"length": [None, 2.5]}


def test_a_length_that_is_asked_for_is_checked():
    rows = [{"u": 1, "v": 2}, {"u": 2, "v": 3, "length": "far"}]
    assert values(sb.as_graph(rows)) == {"length": [None, "far"]}
    with pytest.raises(ValueError, match=r"edge \(2, 3\) is 'far'"):
        sb.as_graph(rows, edge_attributes=["length"])
