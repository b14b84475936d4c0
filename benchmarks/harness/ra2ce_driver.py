"""Run a flood study with ra2ce, in its own Python, and print the answer and its time.

The arguments are a layer of edges, a source, a depth, and the rasters. It takes ra2ce's
overlay of a graph, and then asks NetworkX who is cut off, which spares ra2ce the work
of its analyses and their files.
"""

import json
import sys
from pathlib import Path
from time import process_time

import geopandas
import networkx as nx
from ra2ce.network.hazard.hazard_intersect import (
    hazard_intersect_builder_for_tif as tif,
)

layer, source, depth, *rasters = sys.argv[1:]
start = process_time()
graph = nx.MultiGraph()
for row in geopandas.read_file(layer).itertuples():
    graph.add_edge(row.u, row.v, geometry=row.geometry, bridge=row.bridge)
names = [f"EV{k}" for k in range(len(rasters))]
overlay = tif.HazardIntersectBuilderForTif("max", names, names, [*map(Path, rasters)])
graph, cut_off = overlay.get_intersection(graph), []
served = len(nx.node_connected_component(graph, int(source)))
for name in names:
    closed = [
        (u, v, k)
        for u, v, k, values in graph.edges(keys=True, data=True)
        if values[f"{name}_ma"] > float(depth) and values["bridge"] != "yes"
    ]
    rest = nx.restricted_view(graph, [], closed)
    cut_off.append(served - len(nx.node_connected_component(rest, int(source))))
print(json.dumps([cut_off, process_time() - start]))
