"""Random small towns, with questions about them and streets to close."""

import pytest

import strongbridge as sb


def grid_town(rng, side=4):
    """Return most streets of a grid, a few of them one-way, each with a name."""
    n = side * side
    pairs = [(v, v + 1) for v in range(n) if (v + 1) % side]
    pairs += [
        (v, v + side) for v in range(n - side) if v % side == 0 or rng.random() < 0.6
    ]
    edges, values = [], {"name": [], "length": []}
    for u, v in pairs:
        ways = [(u, v), (v, u)][: 1 + (rng.random() < 0.9)]
        edges += ways
        values["name"] += [f"Road {u}-{v}"] * len(ways)
        values["length"] += [rng.randint(80, 120)] * len(ways)
    axes = {
        "x": lambda v: 9.3 + v % side / 1000,
        "y": lambda v: 47.4 + v // side / 1000,
    }
    facts = {key: {v: at(v) for v in range(n)} for key, at in axes.items()}
    facts["ward"] = {v: f"Ward {v % 3}" for v in range(n)}
    return sb.Graph(edges, attributes=facts, edge_attributes=values)


def random_places(rng, count):
    shapely = pytest.importorskip("shapely")
    corners = (9.3, 9.303), (47.4, 47.403)
    return [shapely.Point([rng.uniform(*c) for c in corners]) for _ in range(count)]


def random_question(rng, *, places=False, limit=False):
    """Return one of any kind. With `places`, its weights and sources are points."""
    graph, kind = grid_town(rng), rng.randrange(1 if limit else 0, 4)
    options = {
        "sources": [5] if kind & 1 else None,
        "targets": [10] if kind & 2 else None,
    }
    if places:
        options["weights"] = random_places(rng, 30)
        options["sources"] = options["sources"] and random_places(rng, 2)
    elif rng.random() < 0.7:
        options["weights"] = {v: rng.choice([0, 0.25, 1, 7]) for v in graph.vertices}
    return sb.Question(graph, **options, limit=400 if limit else None)


def closed_streets(rng, question, count):
    """Return some streets, each as a list of its edges."""
    graph = question.graph
    streets = sorted({tuple(sorted(edge)) for edge in graph.edges})
    chosen = rng.sample(streets, count)
    return [[e for e in (s, s[::-1]) if graph.has_edge(*e)] for s in chosen]
