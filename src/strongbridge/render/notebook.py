"""An answer for a notebook: frames, a picture, and HTML. Names stay text in all."""

import io
from base64 import b64encode
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np

from strongbridge._extras import import_extra, install_command
from strongbridge._inputs.geometry import Geometry, Points
from strongbridge._inputs.wording import clipped, no_such
from strongbridge.errors import ArgumentError, Error
from strongbridge.questions.findings import Findings, Row, Table
from strongbridge.questions.words import printable
from strongbridge.render.gis import LayerBuilder, as_layers
from strongbridge.render.records import sheet_of
from strongbridge.render.text import cell_text, cells_of
from strongbridge.results.notebook import ROWS, html_table

_STREET, _AFFECTED, _FAILING = "#c9ced4", "#f2a03d", "#c62828"
_BESIDE = dict(xytext=(5, 5), textcoords="offset points", fontsize=8, parse_math=False)


def _library(module: str, extra: str = "notebook") -> Any:
    if (found := import_extra(module, extra)) is None:
        raise Error(f"this needs {module.partition('.')[0]}: {install_command(extra)}")
    return found


def as_frame(findings: Findings, rows: Sequence[Row]) -> Any:
    """Return some rows as a pandas frame, with the columns of the CSV."""
    sheet, pandas = sheet_of(findings, rows), _library("pandas", "pandas")
    for k, row in enumerate(rows if "name" in sheet else ()):
        if row.kind in ("pair", "closure"):  # which has no name of its own
            sheet["name"][k] = row.name
    for key in {"vertex", "source", "target", "id"} & sheet.keys():
        if None in sheet[key]:  # beside a gap, pandas would turn long ids into floats
            sheet[key] = pandas.Series(sheet[key], dtype=object)
    return pandas.DataFrame({key: pandas.Series(v) for key, v in sheet.items()})


def as_geoframe(findings: Findings, rows: Sequence[Row]) -> Any:
    """Return some rows as a GeoDataFrame, each with the shape of its parts."""
    builder = LayerBuilder(findings.model)
    shapes = [_joined(builder.shapes(row)) or row.shape() for row in rows]
    return _located(findings, as_frame(findings, rows), shapes)


def layer_as_geoframe(findings: Findings, name: str, top: int | None) -> Any:
    """Return one layer of `--geo` as a GeoDataFrame."""
    if name not in (layers := as_layers(findings, top)):
        problem = no_such("layer", name, layers)
        raise ArgumentError(problem.replace("graph", "answer", 1))
    layer = layers[name]
    return _located(findings, layer.columns, layer.shapely_shapes(_library("shapely")))


def _located(findings: Findings, values: Any, shapes: Any) -> Any:
    crs = "EPSG:4326" if findings.model.network.positions.in_degrees else None
    return _library("geopandas").GeoDataFrame(values, geometry=shapes, crs=crs)


def _joined(pieces: list[Points]) -> Any:
    """Return one Shapely shape of some points and lines, or None."""
    shapely = _library("shapely")
    parts = [shapely.LineString(p) if len(p) > 1 else shapely.Point(*p) for p in pieces]
    if len(parts) < 2:
        return parts[0] if parts else None
    kinds = {part.geom_type for part in parts}
    kind = f"Multi{kinds.pop()}" if len(kinds) == 1 else "GeometryCollection"
    return getattr(shapely, kind)(parts)


def plot(findings: Findings, rows: Sequence[Row], axes: Any) -> Any:
    """Draw the rows on the map, or as bars if the network has no coordinates."""
    axes = axes or _library("matplotlib.pyplot").subplots(layout="constrained")[1]
    try:
        builder = LayerBuilder(findings.model)
    except ArgumentError:
        _bars(findings.listed[0], rows, axes)
    else:
        _map(findings, builder, rows, axes)
    return axes


def _bars(table: Table, rows: Sequence[Row], axes: Any) -> None:
    places = range(len(rows))
    axes.barh(places, [float(row.get(table.by) or 0) for row in rows], color=_AFFECTED)
    axes.set_yticks(places, [*map(_label, rows)], parse_math=False)
    axes.set_xlabel(next((c.heading for c in table.columns if c.key == table.by), ""))
    axes.yaxis.set_inverted(True)


def _map(
    findings: Findings, builder: LayerBuilder, rows: Sequence[Row], axes: Any
) -> None:
    positions = findings.model.network.positions
    lines = positions.lines().take(np.flatnonzero(findings.model.is_open))
    axes.plot(*_path(lines), color=_STREET, lw=0.6)
    for rank, row in enumerate(rows, 1):
        streets = builder.lines(builder.streets(row.region(), row.indices))
        axes.plot(*_path(streets), color=_AFFECTED, lw=1.2)
        for shape in (shapes := builder.shapes(row)):
            style = "o" if len(shape) == 1 else "-"
            axes.plot(*shape.T, style, color=_FAILING, lw=3, zorder=3)
        for shape in shapes[:1]:
            axes.annotate(f"{rank}. {_label(row)}", shape[len(shape) // 2], **_BESIDE)
    latitude = np.nanmean(positions.points[:, 1]) if positions.in_degrees else 0
    axes.set_aspect(1 / max(np.cos(np.radians(latitude)), 0.1))
    axes.set_axis_off()


def _label(row: Row) -> str:
    return printable(clipped(row.name))


def _path(lines: Geometry) -> Any:
    """Return the x and y of one path with gaps, which is drawn sooner than many."""
    return np.insert(lines.points, lines.offsets[1:], np.nan, 0).T


def as_html(findings: Findings) -> str:
    """Return the first rows as tables, and their picture if Matplotlib is there."""
    caption, parts, shown = next(iter(findings.story(None))), [], list[Row]()
    for table in findings.listed:
        if rows := list(table.first(ROWS + 1)):
            headings, cells, _ = cells_of(table, rows[:ROWS])
            texts = [[*map(cell_text, line)] for line in cells]
            more = "<p>and more</p>" if len(rows) > ROWS else ""
            parts.append(html_table(table.title, headings, texts, 0) + more)
            shown += rows[:ROWS]
    if shown and import_extra("matplotlib", "notebook"):
        figure = _library("matplotlib.figure").Figure((7, 5), layout="constrained")
        png = io.BytesIO()
        plot(findings, shown[:ROWS], figure.subplots())
        figure.savefig(png, format="png", bbox_inches="tight")
        data = b64encode(png.getvalue()).decode()
        parts.append(f'<img alt="The first rows" src="data:image/png;base64,{data}">')
    heading = f"<p><strong>{escape(printable(str(caption)))}</strong></p>"
    return f'<div class="tex2jax_ignore mathjax_ignore">{heading}{"".join(parts)}</div>'
