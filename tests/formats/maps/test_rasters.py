"""Rasters close the streets that Shapely finds on their cells, and fetch nothing."""

import io
import shutil

import numpy as np
import pytest

import strongbridge as sb
from strongbridge.formats.maps.earth import Positions
from strongbridge.formats.maps.rasters import flooded
from strongbridge.formats.side_files.conditions import parse_raster
from strongbridge.graph import indexed
from tests.support.real_data import data_file

rasterio = pytest.importorskip("rasterio")
shapely = pytest.importorskip("shapely")
pyproj = pytest.importorskip("pyproj")
Affine = rasterio.Affine
pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")

GRID = Affine(0.001, 0, 9.3, 0, -0.001, 47.41)


def saved(file, cells, transform=GRID, crs="EPSG:4326", scale=1, **options):
    bands = np.array(cells, options.pop("dtype", "float32"), ndmin=3)
    size = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    options |= {"dtype": bands.dtype, "transform": transform, "crs": crs}
    with rasterio.open(file, "w", driver="GTiff", **size, **options) as image:
        image.write(bands)
        if scale != 1:
            image.scales = [scale]
    return file


def streets(lines, **values):
    """Return a graph whose edge k follows line k."""
    ends = np.array([(line[0], line[-1]) for line in lines]).reshape(-1, 2)
    axes = {k: dict(enumerate(ends[:, i].tolist())) for i, k in enumerate("xy")}
    edges = [(2 * k, 2 * k + 1) for k in range(len(lines))]
    values["geometry"] = lines
    return sb.Graph(edges, attributes=axes, edge_attributes=values)


def in_cells(n, **values):
    """Return a street inside each of the first cells of `GRID`."""
    lines = [[GRID * (k + 0.2, 0.5), GRID * (k + 0.8, 0.5)] for k in range(n)]
    return streets(lines, **values)


def wet(graph, text, stream=None):
    return flooded(Positions(graph), parse_raster(str(text)), stream)


@pytest.mark.parametrize(
    ("crs", "grid"),
    [
        ("EPSG:4326", Affine(1e-5, 0, 9.3, 0, -1e-5, 47.41)),
        ("EPSG:32632", Affine(1, 0, 522_000, 0, -1, 5_250_000)),
        ("EPSG:31467", Affine(0.8, 0.3, 3_522_000, 0.3, -0.8, 5_250_000)),
        ("EPSG:4326", Affine(1e-4, 0, 179.95, 0, -1e-4, -16.5)),
    ],
)
def test_the_cells_that_lines_touch(crs, grid, tmp_path):
    rng = np.random.default_rng(0)
    cells = rng.random((700, 1200))
    file = saved(tmp_path / "a.tif", cells, grid, crs)
    starts = rng.uniform(-100, (1300, 800), (300, 1, 2))
    lines = starts + rng.normal(0, 1, (300, 3, 2)) * rng.choice(
        [1, 30, 200], (300, 1, 1)
    )
    to_degrees = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform
    degrees = np.array([to_degrees(*grid * (*line.T,)) for line in lines])
    degrees[:, 0] = (degrees[:, 0] + 180) % 360 - 180
    found = wet(streets([*degrees.transpose(0, 2, 1)]), f"{file}>0.99")
    y, x = np.nonzero(cells > 0.99)
    lines, boxes = shapely.linestrings(lines), shapely.box(x, y, x + 1, y + 1)
    expected = np.unique(shapely.STRtree(boxes).query(lines, "intersects")[0])
    assert 50 < len(expected) < 250
    assert found.edges.tolist() == expected.tolist()
    is_outside = shapely.disjoint(lines, shapely.box(0, 0, 1200, 700))
    assert found.outside.tolist() == np.flatnonzero(is_outside).tolist()


def test_values_mean_what_a_gis_shows(tmp_path):
    graph, file = in_cells(4), tmp_path / "a b!.TIF"
    saved(file, [[0.3, 0.31, 9999, np.nan]], nodata=9999)
    for test, edges in (">0.3", [1]), (">=0.3", [0, 1]), ("=0.3", [0]), ("!=0.3", [1]):
        assert wet(graph, f"{file}{test}").edges.tolist() == edges
    stream = io.BytesIO(file.read_bytes())
    assert wet(graph, "elsewhere.tif > 0.3", stream).edges.tolist() == [1]
    saved(file, [[35, 36, 0, 2]], dtype="int16", scale=0.01)
    assert wet(graph, f"{file}>0.35").edges.tolist() == [1]


def test_a_position_and_no_data_beside_the_file(tmp_path):
    options = {"nodata": 7, "PROFILE": "BASELINE"}
    file = saved(tmp_path / "a.tif", [[1, 7, 0]], **options)
    assert wet(in_cells(3), f"{file}>0").edges.tolist() == [0]


def test_bridges_and_ferries_stay_open(tmp_path):
    file = saved(tmp_path / "a.tif", [[1] * 6])
    bridge = ["yes", "viaduct", "no", None, "low_water_crossing", None]
    graph = in_cells(6, bridge=bridge, route=[None] * 5 + ["ferry"])
    found = wet(graph, f"{file}>0")
    assert (found.edges.tolist(), found.bridges.tolist()) == ([2, 3, 4], [0, 1, 5])
    assert len(wet(graph, f"{file}>0:bridges").edges) == 6


def test_only_the_windows_under_streets_are_read(tmp_path):
    size = {"width": 200_000, "height": 200_000, "count": 1, "dtype": "float32"}
    grid, file = Affine(1e-5, 0, 9, 0, -1e-5, 48), tmp_path / "160 GB.tif"
    options = {"tiled": True, "blockxsize": 1024, "blockysize": 1024, "sparse_ok": True}
    with rasterio.open(file, "w", crs=4326, transform=grid, **size, **options) as image:
        image.write(np.ones((1, 9, 9)), window=((199_000, 199_009),) * 2)
    lines = [[grid * (k, k), grid * (k + 5, k + 3)] for k in (1.5, 199_000.5)]
    assert wet(streets(lines), f"{file}>0").edges.tolist() == [1]


def test_gdal_opens_no_other_format_or_file(tmp_path):
    file, mask = saved(tmp_path / "a.tif", [[1]]), saved(tmp_path / "m.tif", [[0]])
    band = f"<SimpleSource><SourceFilename>{mask}</SourceFilename></SimpleSource>"
    flags = '<Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>'
    virtual = (
        f'<VRTDataset rasterXSize="1" rasterYSize="1">{flags}<VRTRasterBand '
        f'dataType="Byte" band="1">{band}</VRTRasterBand></VRTDataset>'
    )
    (tmp_path / "a.tif.msk").write_text(virtual)
    with rasterio.open(file) as image:
        assert image.read(masked=True).mask.all()
    assert wet(in_cells(1), f"{file}>0").edges.tolist() == [0]
    shutil.copy(tmp_path / "a.tif.msk", file)
    with pytest.raises(sb.Error, match="not a GeoTIFF"):
        wet(in_cells(1), f"{file}>0")
    with pytest.raises(sb.Error, match="No such file"):
        wet(in_cells(1), f"/vsizip/{tmp_path}/a.zip/a.tif>0")


@pytest.mark.parametrize(
    ("options", "test", "problem"),
    [
        ({"crs": None}, ">0", "has no projection"),
        ({"cells": [[[1]], [[1]]]}, ">0", "has 2 bands"),
        ({"transform": Affine(1, 0, 50, 0, -1, 5)}, ">0", "no street crosses it"),
        ({"transform": Affine(1e-19, 0, 9.3005, 0, -1, 48)}, ">0", "far too small"),
        ({"crs": 'LOCAL_CS["{",UNIT["metre",1]]'}, ">0", "is unknown"),
        ({}, "", "which cells close a street, in quotes: 'a.tif>0.3'"),
        ({}, ">0,3", "'0,3' after > is not a number"),
    ],
)
def test_bad_rasters(options, test, problem, tmp_path):
    file = saved(tmp_path / "a.tif", **{"cells": [[1]]} | options)
    with pytest.raises(sb.Error, match=problem):
        wet(in_cells(1), f"{file}{test}")


def test_a_raster_that_is_cut_off(tmp_path):
    file = saved(tmp_path / "a.tif", np.ones((1, 5000)))
    for size in 9000, 20:
        file.write_bytes(file.read_bytes()[:size])
        with pytest.raises(sb.Error, match="damaged or cut off"):
            wet(in_cells(1), f"{file}>0")


def test_miami_beach():
    folder = data_file("maps/miami-beach")
    graph = sb.read(folder / "edges.gpkg", directed=False, edge_attributes=True)
    closed = [wet(graph, folder / f"RP_{k}.tif>1").edges for k in (1, 20, 100)]
    assert [len({*indexed(graph).links.street[e]}) for e in closed] == [10, 100, 440]
