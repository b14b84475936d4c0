"""Small heap snapshots, written as V8 writes them."""

import json

NODE_TYPES = ["hidden", "array", "string", "object", "closure", "native", "synthetic"]
ENGINE_TYPES = ["code", "object shape"]
EDGE_TYPES = [
    "context",
    "element",
    "property",
    "internal",
    "hidden",
    "shortcut",
    "weak",
]


def snapshot(nodes, edges, detachedness=None):
    """`nodes` is {id: (type, name, size)}; an edge is (tail, type, name, head)."""
    types, more = NODE_TYPES + ENGINE_TYPES, ["detachedness"] * bool(detachedness)
    strings, place = {}, {v: (5 + len(more)) * k for k, v in enumerate(nodes)}
    leaving = {v: [] for v in nodes}
    for u, kind, name, v in edges:
        name = name if type(name) is int else strings.setdefault(name, len(strings))
        leaving[u].append(f"{EDGE_TYPES.index(kind)},{name},{place[v]}\n")
    rows = [
        f"{types.index(kind)},{strings.setdefault(name, len(strings))},{v},{size},"
        f"{len(leaving[v])}{f',{detachedness.get(v, 0)}' if more else ''}\n"
        for v, (kind, name, size) in nodes.items()
    ]
    meta = {
        "node_fields": ["type", "name", "id", "self_size", "edge_count", *more],
        "node_types": [types, "string", "number", "number", "number"],
        "edge_fields": ["type", "name_or_index", "to_node"],
        "edge_types": [EDGE_TYPES, "string_or_number", "node"],
    }
    header = {"meta": meta, "node_count": len(nodes), "edge_count": len(edges)}
    return (
        f'{{"snapshot":{json.dumps(header, separators=(",", ":"))},\n'
        f'"nodes":[{",".join(rows)}],\n'
        f'"edges":[{",".join(row for v in nodes for row in leaving[v])}],\n'
        f'"locations":[],\n"strings":{json.dumps(list(strings))}}}\n'
    )


def random_heap(rng, n=None, shape=None):
    """Return nodes and edges on which each of DevTools' rules often matters.

    `shape` may give the references among the n objects under the root, from 0.
    """
    ids = [1, *rng.sample(range(2, 99), n or rng.randint(1, 14))]
    names = ["A", "B", "system / ExternalStringData", "(Document DOM trees)"]
    nodes = {
        v: (rng.choice(NODE_TYPES), rng.choice(names), rng.randint(0, 50)) for v in ids
    }
    nodes[1] = "synthetic", "", 0
    if shape is None:
        tails = rng.choices(ids, k=rng.randrange(3 * len(ids)))
        ends = [(u, rng.choice(ids[1:])) for u in tails]
    else:
        ends = [(ids[u + 1], ids[v + 1]) for u, v in shape]
    entries = [(1, v) for v in rng.choices(ids[1:], k=rng.randint(1, 2))]
    edges = []
    for k, (u, v) in enumerate(entries + ends):
        kind = rng.choice(EDGE_TYPES)
        name = k if kind in ("element", "hidden") else rng.choice("xyz")
        if kind == "internal" and rng.random() < 0.4:
            name = (
                "1 / part of key (K @3) -> value (V @5) pair in WeakMap "
                f"(table @{rng.choice([u, 100])})"
            )
        edges.append((u, kind, name, v))
    return nodes, edges


def by_the_rules(nodes, edges):
    """Return the edges that count, and each node's size."""

    def reach(starts, arcs):
        found = set(starts)
        while more := {v for u, v in arcs if u in found} - found:
            found |= more
        return found

    strong = [(u, v) for u, kind, _, v in edges if kind != "weak"]
    top = [(kind, v) for u, kind, _, v in edges if u == 1]
    documents = {
        v for v in nodes if nodes[v][:2] == ("synthetic", "(Document DOM trees)")
    }
    starts = [
        v for k, v in top if k == "shortcut" or (k == "element" and v in documents)
    ]
    page = reach(starts, strong)
    arcs = [
        (u, v)
        for u, kind, name, v in edges
        if kind != "weak"
        and u != v
        and not str(name).endswith(f"(table @{u})")
        and (u == 1 or (kind != "shortcut" and (u in page or v not in page)))
    ]
    arcs += [(1, v) for v in nodes.keys() - {1} - {v for _, v in arcs}]
    arcs += [(1, v) for v in nodes.keys() - reach([1], arcs)]
    sizes = {v: size for v, (_, _, size) in nodes.items()}
    if any(nodes[v][0] != "synthetic" or v in documents for _, v in top):
        parts = {
            v
            for v, (kind, name, _) in nodes.items()
            if kind in ("hidden", "array") or (kind == "native" and "External" in name)
        }
        inward = [(u, v) for u, v in strong if v in parts]
        for part in parts:
            owners = [u for u in nodes.keys() - parts if part in reach([u], inward)]
            if len(owners) == 1 and nodes[owners[0]][0] != "synthetic":
                sizes[owners[0]] += sizes[part]
                sizes[part] = 0
    return arcs, sizes
