"""The option `--geo`, which saves a command's answer for a GIS."""

from collections.abc import Callable
from typing import Any

import click

from strongbridge import Error, Graph
from strongbridge.cli.files import PATH
from strongbridge.cli.outputs import save_bytes
from strongbridge.formats.maps import features
from strongbridge.views.drawing import Drawing


def _check_name(ctx: click.Context, param: click.Parameter, output: str | None) -> Any:
    if output not in (None, "-") and not str(output).lower().endswith(
        features.SUFFIXES
    ):
        raise click.BadParameter("the name must end in .gpkg or .geojson.")
    return output


def geo_option(saves: str) -> Callable[[Any], Any]:
    """Return the option `--geo`, whose help names what it `saves`."""
    help = f"Save {saves} for a GIS, as GeoPackage (.gpkg) or GeoJSON (.geojson)."
    return click.option(
        "--geo", metavar="OUT", type=PATH, callback=_check_name, help=help
    )


def start_drawing(graph: Graph, output: str) -> Drawing:
    """Return an empty drawing. Fail, before any work is done, if it cannot be saved."""
    try:
        drawing = Drawing(graph)
        if features.is_geopackage(output):
            features.geo_library("pyogrio", "GeoPackage")
    except Error as problem:
        raise click.ClickException(f"--geo: {problem}") from None
    if not features.is_geopackage(output) and not drawing.positions.in_degrees:
        raise click.ClickException(
            "--geo: GeoJSON holds longitudes and latitudes only, and the graph has "
            "other coordinates; save a .gpkg"
        )
    return drawing


def encoded(drawing: Drawing, output: str) -> bytes:
    if not features.is_geopackage(output):
        return features.as_geojson(drawing.layers)
    return features.as_geopackage(
        drawing.layers, in_degrees=drawing.positions.in_degrees
    )


def save_drawing(drawing: Drawing, output: str) -> None:
    save_bytes(output, encoded(drawing, output))
