"""Choose one of the several graphs, sheets or files that a file may hold."""

from collections.abc import Iterable, Sequence

from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.wording import count, series
from strongbridge.formats.streams.source import Source

MAX_LAYERS = 10_000
# Folders and archives that are not read, by a file that they hold, and the way out.
PROJECTS = {
    "stop_times.txt": ("GTFS", "save each pair of consecutive stops as a row of CSV"),
    "project_database.sqlite": (
        "AequilibraE project",
        "ogr2ogr links.gpkg project_database.sqlite links saves the network",
    ),
}


def refuse_project(source: Source, paths: Iterable[str]) -> None:
    """Raise if the files of a folder or an archive show one of the `PROJECTS`."""
    for name in PROJECTS.keys() & {path.rpartition("/")[2] for path in paths}:
        raise source.error("{} files are not supported; {}".format(*PROJECTS[name]))


def choose_layer(
    source: Source, names: Sequence[str], noun: str, problem: str, line: int = 0
) -> int:
    """Return the position among `names` of the layer that is to be read.

    It is the caller's choice, or the only one. `problem` says that there are
    several, in case the caller has not chosen.
    """
    layer, source.layer = source.layer, None
    if layer is None and len(names) == 1:
        return 0
    if isinstance(layer, int) and layer < len(names):
        return layer
    if layer is not None:
        text = str(layer)
        if names.count(text) == 1:
            return names.index(text)
        if text in map(str, range(len(names))):
            return int(text)
        problem = f"{show(layer)} does not pick one of the {count(len(names), noun)}"
        line = 0
    shown = [show(name) if name else str(i) for i, name in enumerate(names[:20])]
    listed = series([*shown, *["more"] * (len(names) > 20)], "or")
    raise source.error(
        f"{problem}; choose {listed} with --layer (layer= in Python), "
        "by name or by position from 0; in an option's value, as FILE:LAYER",
        line,
    )
