"""`Access` against brute force."""

import json
import pickle
import random
from itertools import pairwise

import numpy as np
import pytest

import strongbridge as sb
from strongbridge.results.loss import wait_of, way_round_of
from tests.support.access_checks import check_access, figures, true_figures
from tests.support.access_oracle import Model
from tests.support.real_data import data_file
from tests.support.spot_checks import check_spots

ENGINES = ["auto", "recompute", "incremental", "decremental"]
WEIGHTS = [[1], [0, 1, 5], [0.0, 0.25, 1.5], [1, 2**60 + 1], [3, 10**30]]


def random_case(rng, engine="auto"):
    n = rng.randint(1, 11)
    lengths = rng.choice([[1], [0, 1], [0, 1, 2, 3, 4], [0.5, 1.25, 3]])
    ends = [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(0, 2 * n))]
    chain = rng.sample(range(n), rng.randint(1, n))
    ends += [*pairwise(chain), *pairwise(chain[rng.randrange(n) :][::-1])]
    edges = [(u, v, rng.choice(lengths)) for u, v in ends]
    sources, targets = (rng.sample(range(n), rng.randint(1, min(n, 3))) for _ in "st")
    sources, targets = rng.choice(
        [(sources, None), (None, targets), (sources, targets)]
    )
    pool = rng.choice(WEIGHTS[:3] if 0.5 in lengths else WEIGHTS)
    weights = {v: rng.choice(pool) for v in range(n) if rng.random() < 0.8}
    default, multigraph = rng.choice([0, 1]), rng.random() < 0.7
    if not multigraph:
        edges = list({edge[:2]: edge for edge in edges}.values())
    graph = sb.Graph(
        [edge[:2] for edge in edges],
        vertices=range(n),
        multigraph=multigraph,
        edge_attributes={"length": [edge[2] for edge in edges]},
    )
    options = {"weights": weights, "default_weight": default, "engine": engine}
    limit = rng.choice([None, 0, 1, 2, 3, 4, 4.5, 7])
    access = sb.Access(graph, sources, targets, limit=limit, **options)
    limit = np.inf if limit is None else limit
    return access, Model(range(n), edges, sources, targets, weights, default, limit)


def random_copies(rng, model):
    """Return some edges as a caller names them, and their positions in the model."""
    chosen = rng.sample(
        range(len(model.edges)), min(len(model.edges), rng.randrange(3))
    )
    named = [
        (*model.edges[i][:2], model.copies(*model.edges[i][:2]).index(i))
        for i in chosen
    ]
    if others := [e for i, e in enumerate(model.edges) if i not in chosen]:
        named.insert(0, rng.choice(others)[:2])
        chosen.append(model.shortest(*named[0], but=chosen))
    return named, chosen


@pytest.mark.parametrize("seed", range(300))
def test_every_loss(seed):
    rng = random.Random(seed)
    access, model = random_case(rng)
    check_access(access, model)
    vertices = rng.sample(model.vertices, rng.randint(0, 1))
    named, positions = random_copies(rng, model)
    loss = access.without(vertices=vertices, edges=named)
    assert figures(loss) == true_figures(model, vertices, positions)
    assert loss.edges == tuple(sorted(edge[:2] for edge in named))
    check_wait(loss, access, model, vertices, positions)
    for edge in access.graph.edges:
        check_wait(
            access.without_edge(*edge), access, model, [], [model.shortest(*edge)]
        )


def check_wait(loss, access, model, vertices, edges):
    """Those who wait are the late, or with no limit all, who still get there."""
    legs = [*zip(model.legs(), model.legs(vertices, edges), strict=True)]
    among = model.vertices if model.limit == np.inf else model.late(vertices, edges)[0]
    left = [v for v in model.served(vertices, edges) if v in among and model.weight(v)]
    extras = {v: [new[v] - old[v] for old, new in legs] for v in left}
    extras = {v: extra for v, extra in extras.items() if any(extra)}
    weight = sum(map(model.weight, extras))
    total = sum(model.weight(v) * sum(extra) for v, extra in extras.items())
    worst = max(map(sum, extras.values()), default=0)
    assert wait_of(loss) == pytest.approx((weight, total / (weight or 1), worst))
    if extras:
        lengths, ways = access.graph.edge_attributes["length"], way_round_of(loss)
        longer = lengths[ways.after].sum() - lengths[ways.before].sum()
        assert longer in [max(e) for e in extras.values() if sum(e) == worst]
        route = [access.graph.edges[e] for e in ways.after]
        assert all(one[1] == other[0] for one, other in pairwise(route))


def update(rng, access, model):
    choice = rng.random()
    removable = set(model.vertices) - {*(model.sources or ()), *(model.targets or ())}
    if choice < 0.4:
        named, positions = random_copies(rng, model)
        access.remove_edges(named)
        model.edges = [e for i, e in enumerate(model.edges) if i not in positions]
    elif choice < 0.5 and removable:
        v = rng.choice(sorted(removable))
        access.remove_vertex(v)
        model.edges = [edge for edge in model.edges if v not in edge[:2]]
    else:
        edges = [(rng.randrange(12), rng.randrange(12), rng.randrange(4)) for _ in "ab"]
        if choice < 0.7:
            access.add_edges([e[:2] for e in edges], lengths=[e[2] for e in edges])
        for u, v, length in edges:
            if choice >= 0.7:
                access.add_edge(u, v, length=length)
            if access.graph.multigraph or not model.copies(u, v):
                model.edges.append((u, v, length))


def weak_parts(access):
    return {f.edge for f in access.rank_edges()}, {
        f.vertex for f in access.rank_vertices()
    }


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("seed", range(15))
def test_updates(engine, seed):
    rng = random.Random(f"{engine} {seed}")
    access, model = random_case(rng, engine)
    cursor = access.track_changes()
    for _ in range(8):
        edges, vertices = weak_parts(access)
        update(rng, access, model)
        check_access(access, model)
        new_edges, new_vertices = weak_parts(access)
        changes = new_edges - edges, edges - new_edges
        changes += new_vertices - vertices, vertices - new_vertices
        assert tuple(map(set, cursor.poll())) == changes
        if rng.random() < 0.2:
            access = pickle.loads(pickle.dumps(access))
            cursor = access.track_changes()


def test_many_vertices_come_and_go():
    graph = sb.Graph([(0, 1), (1, 2), (9, 1)], edge_attributes={"length": [1, 2, 3]})
    access = sb.Access(graph, [0, 9], weights={2: 0.5})
    cursor = access.track_changes()
    for k in range(200):
        access.remove_vertex(2)
        access.add_edge(1, 2, length=k)
        assert access.without_vertex(1).cut_off == 0.5
        assert not cursor.poll()
    assert list(access.graph.edge_attributes["length"]) == [1, 199, 3]


def test_a_small_weight_is_not_lost_beside_a_large_one():
    edges = [(0, 1), (1, 0), (0, 2), (2, 0)]
    access = sb.Access(edges, [0], [0], weights={1: 1e30, 2: 0.1})
    assert [loss.cut_off for loss in access.rank_edges()] == [1e30, 1e30, 0.1, 0.1]
    edges += [(1, 2), (2, 1)]
    access = sb.Access(edges, [0], weights={1: 1e30, 2: 0.1}, limit=1)
    for by in "delay", "late":
        found = [getattr(loss, by) for loss in access.rank_edges(by)]
        assert found == pytest.approx([1e30, 0.1])


def test_rounding_is_no_delay_and_makes_nobody_late():
    edges = [("s", "a"), ("a", "t"), ("s", "t")]
    graph = sb.Graph(edges, edge_attributes={"length": [0.1, 0.2, 0.3]})
    access = sb.Access(graph, ["s"], limit=0.3)
    assert not access.rank_edges("delay")
    assert [loss.edge for loss in access.rank_edges("late")] == [("s", "a")]
    for vertices in [], ["elsewhere"]:  # one failure, and then several
        loss = access.without(vertices=vertices, edges=[("s", "t")])
        assert (loss.delay, loss.late) == (0, 0)
        access.add_vertex("elsewhere")
    assert not any(detour.delay for detour in sb.detours(graph))


def test_whole_lengths_are_never_rounded():
    lengths = {"length": [2**50, 2**50 + 1]}
    graph = sb.Graph([(0, 1), (0, 1)], multigraph=True, edge_attributes=lengths)
    loss = sb.Access(graph, [0], limit=2**50).rank_edges("late")[0]
    assert (loss.late, loss.delay) == (1, 1)


@pytest.mark.parametrize("seed", range(20))
def test_spots_by_delay_go_by_whose_routes_use_them(seed):
    rng = random.Random(seed)
    edges = [(rng.randrange(30), rng.randrange(30)) for _ in range(50)]
    edges += pairwise(range(30))
    lengths = {"length": [rng.random() for _ in edges]}  # so that no routes tie
    graph = sb.Graph(
        edges, vertices=range(30), multigraph=True, edge_attributes=lengths
    )
    sources, targets = [([0, 7], None), (None, [29, 20]), ([0, 7], [29, 20])][seed % 3]
    access = sb.Access(graph, sources, targets)
    ways = [sb.Access(graph, *leg) for leg in ([sources], [None, targets]) if any(leg)]

    def users(loss):
        paths = [(v, way.path(v)) for way in ways for v in access.served()]
        if loss.edge:
            return [v for v, path in paths if loss.edge in pairwise(path)]
        return [v for v, path in paths if loss.vertex in path and v != loss.vertex]

    for rank in access.rank_edges, access.rank_vertices:
        check_spots(rank("delay"), lambda v: 1, users)


def test_default_sources_stay_put():
    access = sb.Access([("b", "a"), ("a", "b"), ("a", "c"), ("d", "c")])
    assert access.sources == ["b", "d"]
    access.remove_edges([("a", "c"), ("d", "c")])
    assert pickle.loads(pickle.dumps(access)).served() == ["b", "a", "d"]


def test_an_empty_graph():
    access = sb.Access([])
    assert (access.served(), list(access.rank_edges("delay"))) == ([], [])
    access.add_edge(1, 2)
    assert access.served() == [1, 2]


def test_lengths_in_every_form():
    edges = [(0, 1), (0, 2), (1, 2)]
    graph = sb.Graph(edges, edge_attributes={"minutes": [5, 1, 5]})
    for given, lengths, delay in [
        (graph, None, 1),
        (graph, "minutes", 9),
        (graph.to_networkx(), "minutes", 9),
        (graph, [1, 0.5, 1], 1.5),
    ]:
        access = pickle.loads(pickle.dumps(sb.Access(given, [0], lengths=lengths)))
        assert access.without_edge(0, 2).delay == delay


def test_a_bad_length_matters_only_once_it_is_used():
    graph = sb.Graph([(0, 1), (1, 2)], edge_attributes={"length": [1, None]})
    loss = sb.Access(graph).rank_edges()[0]
    assert loss.cut_off == 2
    with pytest.raises(sb.Error, match=r"the edge \(1, 2\) has no length"):
        _ = loss.delay


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: sb.Access(g, ["statoin"]), "sources: .*did you mean 'station'"),
        (lambda g: sb.Access(g, "station"), "sources must be a collection"),
        (lambda g: sb.Access(g, None, []), "targets is empty"),
        (lambda g: sb.Access(g, lengths="lenght"), "did you mean 'length'"),
        (lambda g: sb.Access(g, lengths=[1, -1]), r"\('mill', 'farm'\) is -1"),
        (lambda g: sb.Access(g, lengths=[1]), "each edge: 2, not 1"),
        (lambda g: sb.Access(g.edges, lengths=[1, 1]), "only with a Graph"),
        (lambda g: sb.Access(g, weights={"mill": np.inf}), "weight of 'mill' is inf"),
        (lambda g: sb.Access(g, default_weight=-1), "default_weight is -1"),
        (lambda g: sb.Access(g).add_edge(1, 2), "give length="),
        (lambda g: sb.Access(g).add_edge(1, 2, length=-1), r"\(1, 2\) is -1"),
        (lambda g: sb.Access(g.edges).add_edge(1, 2, length=3), "have no lengths"),
        (lambda g: sb.Access(g).remove_vertex("station"), "is a source"),
        (lambda g: sb.Access(g).without(edges=[("mill", "farm", 1)]), "only 1 copy of"),
        (lambda g: sb.Access(g).remove_edges([("mill", "farm", 1)]), "only 1 copy of"),
        (lambda g: sb.Access(g).without(edges=[("mill", "farm", -1)]), "position"),
        (lambda g: sb.Access(g, ["mill"]).path("station"), "no path leads"),
        (lambda g: sb.Access(g, ["mill"]).separating_edges("station"), "not served"),
        (lambda g: sb.Access(g).rank_edges("lost_pairs"), "choose 'cut_off', "),
        (lambda g: sb.Access(g).rank_edges("late"), "needs .*limit="),
        (lambda g: sb.Access(g, limit="4min"), "limit is '4min'"),
        (lambda g: sb.Access(g, limit=-1), "limit is -1"),
    ],
)
def test_bad_input(call, message):
    edges = [("station", "mill"), ("mill", "farm")]
    with pytest.raises(sb.Error, match=message):
        call(sb.Graph(edges, edge_attributes={"length": [1, 2]}))


def test_a_loss_goes_stale():
    access = sb.Access([(0, 1), (1, 2)])
    loss = access.rank_edges()[0]
    access.add_edge(0, 2)
    assert loss.cut_off == 2
    for call in loss.cut_off_vertices, lambda: loss.delay:
        with pytest.raises(sb.StaleResultError):
            call()


@pytest.mark.large
def test_delays_on_a_long_ring():
    n = 200_001
    ring = np.column_stack([np.arange(n), np.roll(np.arange(n), -1)])
    access = sb.Access(np.concatenate([ring, ring[:, ::-1]]), [0])
    assert access.rank_edges("delay")[0].delay == (n // 2) ** 2
    assert access.rank_vertices("delay")[0].delay == (n // 2 - 1) ** 2
    assert not sb.Access(ring, [0]).rank_edges("delay")


@pytest.mark.large
def test_rome():
    expected = json.loads(data_file("methods/delays.json").read_text())["sources"]
    access = sb.Access(sb.read(data_file("graphs/rome99.gr")), expected["sources"])
    ranking = access.rank_edges("delay")
    assert sum(loss.delay for loss in ranking) == expected["sum_of_delay"]
    assert sum(f.cut_off for f in access.rank_edges()) == expected["sum_of_cut_off"]
    worst = [tuple(row.values()) for row in expected["worst_by_delay"]]
    assert [(*f.edge, f.delay, f.cut_off) for f in ranking[:5]] == worst


@pytest.mark.large
def test_late_in_rome():
    expected = json.loads(data_file("methods/delays.json").read_text())["late"]
    graph = sb.read(data_file("graphs/rome99.gr"))
    access = sb.Access(graph, expected["sources"], limit=expected["limit"])
    ranking = access.rank_edges("late")
    assert len(ranking) == expected["ranked"]
    assert sum(loss.late for loss in ranking) == expected["sum_of_late"]
    assert access.without(vertices=access.sources).late + 3 == expected["in_time"]
    worst = [tuple(row.values()) for row in expected["worst"]]
    assert [(*loss.edge, loss.late) for loss in ranking[:5]] == worst
    check_spots(ranking, lambda v: 1, sb.Loss.late_vertices)


def test_online_boutique():
    expected = json.loads(data_file("software/expected.json").read_text())
    lost = expected["online-boutique.csv"]["unreachable_from_loadgenerator_if_fails"]
    access = sb.Access(sb.read(data_file("software/online-boutique.csv")))
    assert access.sources == ["loadgenerator"]
    assert {
        v: sorted(access.without_vertex(v).cut_off_vertices()) for v in lost
    } == lost
