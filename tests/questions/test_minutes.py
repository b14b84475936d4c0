"""A question with a limit: who is late, how long they wait, and the way round."""

import io
import json
import random
from datetime import timedelta
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import strongbridge as sb
from strongbridge.graph import indexed
from strongbridge.questions.selecting import Selection
from tests.support.access_oracle import Model
from tests.support.command import EXAMPLES, answer, prose, refusal, run
from tests.support.maps import at, osm

# From the station s, the fast way to b and c is by a, and the slow one by d.
ROADS = """from,to,name,minutes,length_km,oneway,bridge
s,a,Fast Road,1,2,no,
a,b,Mill Bridge,1,1,no,yes
b,c,Hill Lane,1.5,1,no,yes
s,d,Slow Road,2,3,no,
d,b,Ford Lane,3,2.4,no,
"""
FROM_S = "-", "--from", "s"


def question(text=ROADS, **options):
    return sb.Question(io.StringIO(text), **options)


def by_edge(found):
    return {row.ways[0].edge: row.late for row in found}


def random_network(rng):
    n = rng.randint(4, 9)
    pairs = [(rng.randrange(v), v) for v in range(1, n)]
    pairs += [tuple(rng.sample(range(n), 2)) for _ in range(n // 2 + 1)]
    edges = pairs + [pair[::-1] for pair in pairs if rng.random() < 0.8]
    values = {key: [rng.randint(1, 5) for _ in edges] for key in ("time", "length")}
    graph = sb.Graph(edges, vertices=range(n), multigraph=True, edge_attributes=values)
    times = graph.edge_attributes["time"].tolist()
    return graph, [(*e, time) for e, time in zip(graph.edges, times, strict=True)]


@pytest.mark.parametrize("seed", range(30))
def test_every_answer_against_brute_force(seed):
    graph, edges = random_network(rng := random.Random(seed))
    weights = {v: rng.randrange(4) for v in graph.vertices}
    ends = [[0], None], [None, [1]], [[0, 2], [1]]
    (sources, targets), limit = ends[seed % 3], rng.randint(3, 9)
    asked = sb.Question(
        graph, sources=sources, targets=targets, weights=weights, limit=f"{limit}s"
    )
    closed = []
    if seed % 2:
        closed = [rng.randrange(len(edges))]
        asked = asked.close(Selection(edges=closed))
    edges = [(-1, -1, 0) if e in closed else edge for e, edge in enumerate(edges)]
    model = Model(graph.vertices, edges, sources, targets, weights, limit=limit)
    truth = {e: model.late((), [e]) for e in range(len(edges))}
    found = asked.weak_spots(every_failure=True)
    assert by_edge(found) == {e: late for e, (_, late) in truth.items() if late}
    assert all(row.affected == truth[row.ways[0].edge][0] for row in found)
    in_time = [
        v for v in model.vertices if all(model.in_time(leg, v) for leg in model.legs())
    ]
    assert found.to_dict()["in_time"] == sum(map(weights.get, in_time))
    for v in in_time:
        late = [edges[e][:2] for e, (who, _) in truth.items() if v in who]
        said = asked.why(v).to_dict()["separating_edges"]
        assert [(e["source"], e["target"]) for e in said] == late
    assert asked.what_if(3)[0].late == model.late([3])[1]


def street_town(rng):
    """Return a map, and by plain means its pieces of street and their seconds."""
    corners = [10 * x + y for x in (1, 5, 9) for y in (1, 5, 9)]
    streets = [(u, v) for u in corners for v in corners if v - u in (4, 40)]
    ways, houses, pieces = [], {}, {}
    for u, v in rng.sample(streets, 11):
        speed, is_one_way = rng.choice([20, 30, 50]), rng.random() < 0.15
        tags = {"highway": "residential", "maxspeed": speed}
        ways.append(([u, v], tags | {"oneway": "yes"} if is_one_way else tags))
        own = [w for w in range(u, v, (v - u) // 4)[1:] if rng.random() < 0.5]
        houses |= {w: {"building": "yes"} for w in own}
        east = 111.195 * np.cos(np.radians(at(u)[1]))
        step = (111.195 if v - u == 4 else east / 10) * 3.6 / speed
        for nodes in [[u, *own, v], [v, *own[::-1], u]][: 2 - is_one_way]:
            pieces[nodes[0], nodes[-1]] = [
                (a, b, abs(a - b) * step) for a, b in pairwise(nodes)
            ]
    return ways, houses, pieces


@pytest.mark.parametrize("seed", range(12))
def test_places_count_at_their_own_points(seed):
    ways, houses, pieces = street_town(rng := random.Random(seed))
    station, limit = rng.choice(list(houses)), rng.uniform(50, 110)
    houses[station] = {"amenity": "fire_station"}
    asked = question(
        osm(ways, tagged=houses),
        sources="amenity=fire_station",
        weights="building=*",
        limit=timedelta(seconds=limit),
    )
    edges = [piece for street in pieces.values() for piece in street]
    weights = dict.fromkeys(set(houses) - {station}, 1)
    vertices = {v for edge in edges for v in edge[:2]}
    model = Model(vertices, edges, [station], None, weights, 0, limit)
    truth = {
        street: max(model.late((), [edges.index(piece)])[1] for piece in own)
        for street, own in pieces.items()
    }
    found = asked.weak_spots(every_failure=True)
    assert {r.edges[0]: r.late for r in found} == {e: n for e, n in truth.items() if n}
    for row in asked.weak_spots("vertices", every_failure=True):
        assert (row.cut_off, row.late) == (
            model.loss([row.vertex])[1],
            model.late([row.vertex])[1],
        )
    for row in found[:3]:
        assert asked.what_if([row.edges[0]])[0].late == row.late
        own = [edges.index(piece) for piece in pieces[row.edges[0]]]
        (old,), waits = model.legs(), []
        for e in (e for e in own if model.late((), [e])[1] == row.late):
            (new,), late = model.legs((), [e]), model.late((), [e])[0]
            extra = [new[v] - old[v] for v in late if v in new and v in weights]
            waits.append([len(extra), np.mean(extra or 0), max(extra, default=0)])
        wait = [row.delayed, row.mean_wait, row.worst_wait]
        assert any(wait == pytest.approx(each, rel=1e-3) for each in waits)


def test_no_route_passes_through_a_zone():
    """Zone 2 would be a short cut from 3 to 4, and the only other way takes long."""
    links = [(1, 3, 0), (3, 2, 0), (2, 4, 0), (3, 4, 1), (3, 5, 3), (5, 4, 3)]
    text = "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 5\n<FIRST THRU NODE> 3\n"
    text += "<NUMBER OF LINKS> 6\n<END OF METADATA>\n"
    text += "".join(f"{u} {v} 900 1 {minutes} ;\n" for u, v, minutes in links)
    asked = question(text, sources=1, limit="4min")
    (row,) = (row for row in asked.weak_spots() if row.edges == [(3, 4)])
    assert (row.affected, row.worst_wait) == ([4], 300)
    assert row.record()["routes"][0]["path"] == [3, 5, 4]
    (row,) = (r for r in asked.detours(trips={(1, 4): 2}) if r.delay)
    assert (row.edges, row.delay, row.way_round) == ([(3, 4)], 600, 300)


@pytest.mark.parametrize("seed", range(20))
def test_the_way_round_is_the_shortest(seed):
    graph, edges = random_network(random.Random(seed))
    asked, twin = sb.Question(graph, length="time"), indexed(graph).links.twin
    for e, (u, v, _) in enumerate(edges):
        street = [e, twin[e]][: 1 + (twin[e] >= 0)]
        whole, left = nx.MultiDiGraph(), nx.MultiDiGraph()
        whole.add_weighted_edges_from(edges)
        left.add_nodes_from(graph.vertices)
        left.add_weighted_edges_from(x for k, x in enumerate(edges) if k not in street)
        (row,) = asked.what_if(Selection(edges=street))
        if not row.record()["routes"]:
            assert not (nx.has_path(left, u, v) and nx.has_path(left, v, u))
            continue
        start, *_, goal = row.record()["routes"][0]["path"]
        if nx.has_path(left, u, v) and nx.has_path(left, v, u):
            assert {start, goal} == {u, v}
        new, old = (nx.dijkstra_path_length(g, start, goal) for g in (left, whole))
        assert row.way_round == new - old


def test_the_way_round_a_one_way_road_starts_where_there_is_a_choice():
    text = "from,to,length\na,b,1\nb,c,1\nc,d,1\na,e,4\ne,d,4\nd,a,9\n"
    (route,) = question(text).what_if([("b", "c")]).to_dict()["routes"]
    assert route == {"path": ["a", "e", "d"], "streets": [], "extra": 5}


def test_the_sentences(tmp_path):
    (homes := tmp_path / "homes.csv").write_text("vertex,n\nb,400\nc,12\n")
    options = *FROM_S, "--limit", "4min"
    text = prose("analyze", *options, stdin=ROADS)
    assert "Within 4 min today: 5 of 5 vertices (100%)." in text
    assert "Times are those of 'minutes', taken as minutes." in text
    assert (
        "3 vertices wait 3.7 min longer on average, and 5 min at worst; the way round "
        "is 4.4 km longer, by Slow Road, Ford Lane and Mill Bridge."
    ) in text
    weights = "--weights", homes, "--default-weight", "0"
    text = prose("what-if", *options, *weights, "--edge", "a", "b", stdin=ROADS)
    assert "A weight of 412 waits 3 min longer;" in text
    text = prose("what-if", "-", "--close", "name=Mill Bridge", stdin=ROADS)
    assert "is 6.4 km longer, by Fast Road, Slow Road and Ford Lane." in text
    text = prose("what-if", "-", "--close", "name=Hill Lane", stdin=ROADS)
    assert "There is no way round" in text
    text = prose("why", *options, "c", stdin=ROADS)
    assert "can put c" in text and "It is 3.5 min away." in text
    text = prose("why", *FROM_S, "--limit", "3min", "c", stdin=ROADS)
    assert "can cut off c" in text and "which is past 3 min with no failure" in text


def test_a_baseline_keeps_its_limit(tmp_path):
    options = "check", *FROM_S, "--baseline", tmp_path / "known.json"
    run(*options, "--limit", "6min", "--update-baseline", stdin=ROADS)
    assert not answer(*options, "--limit", "360s", stdin=ROADS)["new_edges"]
    assert "--length time --limit 360, and" in refusal(*options, stdin=ROADS)
    slower = ROADS.replace("Ford Lane,3", "Ford Lane,9")
    found = run(*options, "--limit", "6min", "--json", stdin=slower, status=1)
    assert json.loads(found.stdout)["new_edges"] == [{"source": "s", "target": "d"}]
    slower = ROADS.replace("Hill Lane,1.5", "Hill Lane,9")
    found = run(*options, "--limit", "6min", stdin=slower, status=1)
    assert "4 vertices in time, and the baseline 5" in " ".join(found.stdout.split())


def test_the_way_round_each_bridge():
    rows = answer("analyze", "-", "--within", "bridge=yes", stdin=ROADS)["ways_round"]
    assert [(r["name"], r["way_round"]) for r in rows] == [
        ("Mill Bridge", 6.4),
        ("Hill Lane", None),
    ]
    rows = question().detours("streets", within="bridge=yes")
    assert [row.way_round for row in rows] == [6.4, None]


def test_the_way_round_is_one_line_in_a_gis(tmp_path):
    ways = [[11, 15], [15, 55], [11, 51], [51, 53, 55]]
    asked = question(osm(ways), sources=11, limit="1km")
    asked.what_if([(11, 15), (15, 11)]).save(file := tmp_path / "closure.geojson")
    layers = {}
    for feature in json.loads(file.read_text())["features"]:
        layers.setdefault(feature["properties"]["layer"], []).append(feature)
    line = layers["ways_round"][0]["geometry"]["coordinates"]
    assert [*map(tuple, line)] == [*map(at, [11, 51, 53, 55, 15])]
    assert [f["properties"]["vertex"] for f in layers["late_vertices"]] == [15]


@pytest.mark.parametrize(
    ("options", "limit", "key"),
    [
        ({"limit": "4min"}, 240, "time"),
        ({"limit": "1.5 Minutes"}, 90, "time"),
        ({"limit": "90s", "length": "minutes"}, 1.5, "minutes"),
        ({"limit": "3km"}, 3, "length"),
        ({"limit": "500m"}, 0.5, "length"),
        ({"limit": "3"}, 3, "length"),
        ({"limit": 100, "length": "time"}, 100, "time"),
    ],
)
def test_a_limit_is_turned_into_the_unit_of_the_edges(options, limit, key):
    record = question(sources="s", **options).weak_spots().to_dict()
    assert (record["limit"], record["length"]) == (limit, key)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("s a\n", ["--limit", "4min"], "the edges have no times"),
        ("s a\n", ["--limit", "4km"], "routes are measured in steps"),
        (ROADS, ["--limit", "4 parsecs"], "'parsecs' is no unit"),
        (ROADS, ["--limit", "1,5km"], "not one such as 4min"),
        (ROADS, ["--limit", "-4min"], "not one such as 4min"),
        (ROADS, ["--limit", "4m"], "write 4min or 4metres"),
        (ROADS, ["--limit", "4km", "--length", "time"], "measured in seconds"),
        (ROADS, ["--length", "minuts"], "did you mean 'minutes'"),
        (ROADS, ["--by", "late"], "--by late needs --limit"),
        ("from,to,minutes\ns,a,1\na,b,\n", ["--limit", "4min"], "has no time"),
    ],
)
def test_bad_limits(text, options, message):
    assert message in refusal("analyze", *FROM_S, *options, stdin=text)


def test_the_odds_of_a_suggestion_are_not_times():
    text = "from,to,minutes,oneway\na,b,1,no\nb,c,9,no\n"
    plain, timed = (question(text, length=key).suggest(1) for key in (None, "time"))
    assert timed.to_dict() == plain.to_dict()


def test_a_limit_needs_somewhere_to_measure_from():
    with pytest.raises(sb.Error, match="limit needs sources or targets"):
        question(limit="4min")


def test_the_only_way_out_of_a_valley_has_no_way_round():
    ring = [(v, (v + 1) % 6) for v in range(6)]
    valley = [(0, "in"), ("in", "out"), ("out", 1)]
    graph = sb.Graph(ring + valley, edge_attributes={"length": [1] * 9})
    assert sb.Question(graph).what_if([("out", 1)])[0].way_round is None


def test_a_way_round_from_a_station_does_not_cover_its_closed_street():
    pytest.importorskip("osmium")
    asked = {"sources": "amenity=fire_station", "weights": "building=*", "limit": "90s"}
    found = sb.Question(EXAMPLES / "millford.osm", **asked).weak_spots().to_dict()
    row = found["edge_spots"][0]
    assert (row["source"], row["target"]) == (12, 2)
    assert row["routes"][0]["path"] == [12, 1, 2]
