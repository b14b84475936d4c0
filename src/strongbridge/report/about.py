"""What a page says of its network, whichever row is chosen."""

from collections.abc import Sequence
from typing import NamedTuple

from strongbridge._kernels.base.arrays import NONE
from strongbridge.views.charts import is_small
from strongbridge.views.entries import Record
from strongbridge.views.paging import PAGE
from strongbridge.views.scenario import Scenario
from strongbridge.views.steps import vertex_title


class About(NamedTuple):
    """What is known of the file."""

    title: str
    notes: Sequence[str] = ()  # how it was read
    format: str = ""
    unit: str = ""  # what a vertex is, in a graph of dependencies

    def record(self, start: Scenario) -> Record:
        atlas, case, graph = start.atlas, start.case, start.atlas.graph
        sizes = case.connectivity.strong_components().sizes
        # OSMnx, and layers cut from OpenStreetMap, have attributes like these.
        keys = *graph._attributes, *graph._edge_values
        marks = "osmid", "osm_id", "street_count"
        is_osm = self.format == "osm" or any(key.startswith(marks) for key in keys)
        record = {
            "title": self.title,
            "notes": list(self.notes),
            "unit": self.unit,
            "osm": is_osm,
            "vertices": graph.n_vertices,
            "edges": graph.n_edges,
            "components": len(sizes),
            "largest": int(sizes.max(initial=0)),
            "weighted": case.weights is not None,
            "lengths": case.has_lengths,
            "roads": atlas.has_streets and atlas.places is not None,
            "small": is_small(atlas),
            "map": atlas.record(),
            "twoWay": 2 * int((atlas.twin != NONE).sum()) >= graph.n_edges,
            "page": PAGE,
            "asked": case.asks_access,
            "access": case.leads_with_access,
        }
        if case.leads_with_access:
            ends = {"sources": case.access.sources, "targets": case.access.targets}
            record["served"] = start.n_served
            for leg, vertices in ends.items():
                first = atlas.indices(vertices[:1]).tolist()
                record[leg] = [len(vertices), *(vertex_title(atlas, v) for v in first)]
        return record
