"""Maps."""

import importlib.util
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np
import osmium

import strongbridge as sb
from benchmarks.harness import graphs
from benchmarks.harness.measure import (
    SkippedError,
    best_times,
    check_same,
    peak_memory,
    seconds,
)
from benchmarks.harness.tables import Table, at_least, at_most, duration
from tests.support.maps import clip_to_middle, steps_of_bridges

EXTRACTS = "andorra", "liechtenstein", "porto-alegre"
CACHE = Path(__file__).parents[1] / "build" / "maps"


def roads_as_xml(file, graph, output):
    """Save only the graph's ways and their nodes, since OSMnx takes all it gets."""
    ways = osmium.FileProcessor(file, osmium.osm.WAY)
    ways.with_filter(osmium.filter.IdFilter(set(graph.edge_attributes["id"].tolist())))
    with osmium.BackReferenceWriter(output, file, overwrite=True) as writer:
        for way in ways:
            writer.add_way(way)


def against_osmnx(name, folder):
    if importlib.util.find_spec("osmnx") is None:
        raise SkippedError("OSMnx is missing; install osmnx with pip")
    import osmnx

    file, xml = graphs.data_file(f"{name}.osm"), Path(folder, "roads.osm")
    graph = sb.read(file)
    roads_as_xml(file, graph, xml)

    def theirs():
        return osmnx.graph_from_xml(xml, retain_all=True)

    # OSMnx also joins ways end to end, so it keeps only some of our vertices.
    other = theirs()
    check_same([v for v in other if v not in graph], [], "the vertices")
    kilometres = graph.edge_attributes["length"].sum(), other.size("length")
    check_same(np.isclose(*kilometres, rtol=0.01), True, "the length")
    return best_times(lambda: sb.read(file), theirs, rounds=1)


def country(side):
    """Return a PBF of a grid: a way and ten nodes for each of side² junctions."""
    file = CACHE / f"country-{side}.osm.pbf"
    if file.exists():
        return file
    CACHE.mkdir(parents=True, exist_ok=True)
    # A junction, four nodes on the way east of it, and five on the way north.
    steps = [
        (0, 0),
        *((k * 30, 7) for k in range(1, 5)),
        *((7, k * 25) for k in range(1, 6)),
    ]

    def nodes(start, step, between):
        blocks = [10 * (start + k * step) + 1 for k in range(3)]
        ids = [b + k for b in blocks[:2] for k in (0, *between)] + blocks[2:]
        return ",n".join(map(str, ids))

    with tempfile.TemporaryDirectory(dir=CACHE) as folder:
        text, draft = Path(folder, "country.opl"), Path(folder, file.name)
        with text.open("w") as out:
            for j in range(side * side):
                x, y = 100_000 + j % side * 150, 4_000_000 + j // side * 150
                out.writelines(
                    f"n{10 * j + k} x{x + dx}e-5 y{y + dy}e-5\n"
                    for k, (dx, dy) in enumerate(steps, 1)
                )
            for j in range(side * side // 2):
                across, along = divmod(2 * j, side - side % 2)
                if along + 2 < side and across < side:
                    tags = (
                        f"Thighway=residential,name=Street%20%{j // 4},surface=asphalt"
                    )
                    east = nodes(across * side + along, 1, range(1, 5))
                    north = nodes(along * side + across, side, range(5, 10))
                    out.write(
                        f"w{2 * j + 1} {tags} Nn{east}\nw{2 * j + 2} {tags} Nn{north}\n"
                    )
        with osmium.SimpleWriter(draft) as writer:
            osmium.apply(text, writer)
        draft.replace(file)
    return file


def bare_loop(file):
    ways = osmium.FileProcessor(file, osmium.osm.WAY)
    for way in ways.with_filter(osmium.filter.KeyFilter("highway")):
        for node in way.nodes:
            node.ref  # noqa: B018


def timed_read(file):
    start = perf_counter()
    graph = sb.read(file)
    return perf_counter() - start, graph.n_edges


def read_country(side):
    """Return the seconds and the peak bytes of reading, in a new process."""
    country(side)
    (time, n_edges), peak = peak_memory(timed_read, country, side)
    check_same(n_edges, (4 * side - 2) * (side - 2), "the edges")
    return time, peak


def placing(side=1000):
    rng, n = np.random.default_rng(0), side * side
    junctions = np.column_stack(np.divmod(np.arange(n), side)) * 0.0015 + (9, 47)
    junctions += rng.uniform(0, 0.001, junctions.shape)
    graph = sb.Graph(
        graphs.grid(side),
        vertices=range(n),
        attributes=dict(zip("xy", junctions.T, strict=True)),
    )
    points = rng.uniform(junctions.min(axis=0), junctions.max(axis=0), (n, 2))
    main = sorted(max(sb.Connectivity(graph).strong_components(), key=len))
    stretch = np.cos(np.radians(points[0, 1])), 1
    nearest = main[
        (((junctions[main] - points[0]) * stretch) ** 2).sum(axis=1).argmin()
    ]
    check_same(list(sb.locate(graph, points[:1])), [nearest], "the nearest vertex")

    def ranking():
        analysis = sb.Connectivity(graph)
        return analysis.rank_vertices()[0], analysis.rank_edges()[0]

    return best_times(lambda: sb.locate(graph, points), ranking, rounds=3)


def spots_of_the_middle(name, folder):
    """Return whether each worst spot of the middle is true: the firm, and the rest."""
    file, middle = graphs.data_file(f"{name}.osm"), Path(folder, "middle.osm.pbf")
    whole = sb.read(file)
    clip_to_middle(file, whole, middle, complete_ways=True)
    steps, question = steps_of_bridges(whole), sb.Question(middle)
    graph, found = question.graph, question.weak_spots().to_dict()

    def is_true(row):
        edge = graph.edges.index((row["source"], row["target"]))
        return tuple(graph.edge_attributes["geometry"][edge][:2].ravel()) in steps

    return ([*map(is_true, found[key])] for key in ("edge_spots", "doubtful_spots"))


def edge_of_the_map():
    table = Table("Middle of", "Firm spots", "True", "Target", "In doubt", "True")
    for name in EXTRACTS:
        with table.skipping(), tempfile.TemporaryDirectory() as folder:
            firm, doubtful = spots_of_the_middle(name, folder)
            verdict = at_least(sum(firm), len(firm))
            table.add(name, len(firm), verdict, len(doubtful), sum(doubtful))
    return table


def run():
    table = Table("Extract", "Time", "OSMnx", "Times as fast", "Target")
    for name in EXTRACTS:
        with table.skipping(), tempfile.TemporaryDirectory() as folder:
            ours, theirs = against_osmnx(name, folder)
            table.add(
                name, duration(ours), duration(theirs), at_least(theirs / ours, 8)
            )
    yield table

    table = Table("A million", "Time", "Measured in", "Figure", "Target")
    (tenth, _), (time, peak) = read_country(316), read_country(1000)
    bare = seconds(lambda: bare_loop(country(1000)))
    table.add("ways", duration(time), "bare pyosmium loops", at_most(time / bare, 2))
    table.add("", "", "readings of a tenth the size", at_most(time / tenth, 15))
    table.add("", "", "peak bytes for a road node", at_most(peak / 10**7, 100))
    time, ranking = placing()
    table.add("points", duration(time), "rankings", at_most(time / ranking, 3))
    yield table
    yield edge_of_the_map()
