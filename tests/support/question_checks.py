"""Compare what `Question` adds to the analyses with the model in access_oracle.py.

The graph has no parallel edges, and its vertices are 0 to n - 1.
"""

from itertools import combinations

import strongbridge as sb
from tests.support.access_oracle import Model, distances


def question_of(graph, model, **options):
    weights = {v: model.weight(v) for v in model.vertices}
    ends = {"sources": model.sources, "targets": model.targets}
    return sb.Question(graph, **ends, weights=weights, **options)


def positions(model, edges):
    return [model.shortest(*edge) for edge in edges]


def check_scenarios(graph, model, rng):
    """Closures of several edges: who is cut off, who is late, and the delay."""
    floods = {k: rng.sample(graph.edges, min(k, graph.n_edges)) for k in (1, 2, 4)}
    rows = question_of(graph, model, limit=model.limit).scenarios(floods)
    for row, edges in zip(rows, floods.values(), strict=True):
        _, cut_off, delay = model.loss((), positions(model, edges))
        assert (row.cut_off, row.delay) == (cut_off, delay)
        assert row.late == model.late((), positions(model, edges))[1]


def check_groups(graph, model, rng):
    """Vertices that share a value fail as one."""
    ward = {v: rng.choice("abc") for v in model.vertices}
    marked = sb.Graph(graph.edges, vertices=graph.vertices, attributes={"ward": ward})
    losses = {w: model.loss([v for v in ward if ward[v] == w]) for w in ward.values()}
    rows = question_of(marked, model).weak_spots(
        "vertices", group_by="ward", every_failure=True
    )
    found = {ward[row.vertices[0]]: row.cut_off for row in rows if row.cut_off}
    assert found == {w: loss[1] for w, loss in losses.items() if loss[1]}


def check_dependents(graph, model):
    reach = {u: distances([u], model.edges) for u in model.vertices}
    expected = {
        v: sum(model.weight(u) for u in reach if u != v and v in reach[u])
        for v in model.vertices
    }
    rows = question_of(graph, model).weak_spots(by="dependents")
    assert {r.vertex: r.dependents for r in rows} == {
        v: weight for v, weight in expected.items() if weight
    }


def check_reopening(graph, model, rng):
    """No two closed streets bring back more than the plan's."""
    streets = sorted({tuple(sorted(edge)) for edge in graph.edges})
    closed = rng.sample(streets, min(4, len(streets)))

    def edges(some):
        return [edge for edge in graph.edges if tuple(sorted(edge)) in some]

    def cut_off(opened):
        return model.loss((), positions(model, edges({*closed} - {*opened})))[1]

    plan = question_of(graph, model).close(edges(closed)).suggest(2, reopen=True)
    least = min(map(cut_off, combinations(closed, min(2, len(closed)))))
    opened = [tuple(sorted(edge)) for row in plan for edge in row.edges]
    assert cut_off(opened) == least == cut_off(()) - plan.totals["restored"]


def check_ways_round(graph, model):
    """The way round a closed street is the shortest that is left."""
    question = sb.Question(graph)
    for u, v in graph.edges:
        street = [edge for edge in ((u, v), (v, u)) if graph.has_edge(*edge)]
        left = [edge for edge in model.edges if edge[:2] not in street]
        (row,) = question.what_if(street)
        for route in row.record()["routes"][:1]:
            start, *_, goal = route["path"]
            new, old = (distances([start], way)[goal] for way in (left, model.edges))
            assert row.way_round == new - old
            if (start, goal) not in street:  # then the old route passed the street
                there, on = (distances([x], model.edges) for x in (start, v))
                lengths = [edge[2] for edge in model.edges if edge[:2] == (u, v)]
                assert there[u] + min(lengths) + on[goal] == old


def check_any_weights(graph, model, rng):
    """Fractions and huge weights take other tables than small integers do."""
    scale = rng.choice([0.375, 2**40])
    weights = [model.weight(v) for v in model.vertices]
    whole, scaled = (
        sb.Connectivity(graph, weights=[w * k for w in weights]) for k in (1, scale)
    )
    for rank in sb.Connectivity.rank_edges, sb.Connectivity.rank_vertices:
        assert [(f.edges, f.vertices, f.lost_pairs) for f in rank(scaled)] == [
            (f.edges, f.vertices, f.lost_pairs * scale**2) for f in rank(whole)
        ]


def check_question(graph, model: Model, rng):
    """Make every check above. The model has a limit."""
    check_any_weights(graph, model, rng)
    check_groups(graph, model, rng)
    check_dependents(graph, model)
    if graph.n_edges:
        check_scenarios(graph, model, rng)
        check_reopening(graph, model, rng)
        check_ways_round(graph, model)
