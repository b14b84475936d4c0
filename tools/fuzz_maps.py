"""Sound maps and the files that go with them, for the fuzzer, and what reads each.

Libraries write the binary ones.
"""

import io
import math
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np
import osmium
import pyogrio
import rasterio
import shapely

import strongbridge as sb
from strongbridge.formats.maps.earth import Positions
from strongbridge.formats.maps.extract import read_extract
from strongbridge.formats.maps.locating import Locator
from strongbridge.formats.maps.obstacles import crossings
from strongbridge.formats.maps.places import read_places
from strongbridge.formats.maps.projects import read_projects
from strongbridge.formats.maps.rasters import flooded
from strongbridge.formats.maps.speeds import checked_speeds
from strongbridge.formats.side_files.conditions import parse_raster
from strongbridge.formats.streams.opening import open_source

OSM = """<osm version="0.6"><bounds minlat="46" minlon="8" maxlat="48" maxlon="10"/>
<node id="1" lat="47" lon="9"><tag k="amenity" v="school"/></node>
<node id="2" lat="47.001" lon="9"><tag k="barrier" v="gate"/></node>
<node id="3" lat="47.001" lon="9.001"/><node id="-4" lat="47" lon="9.001"/>
<way id="5"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/>
<tag k="highway" v="residential"/><tag k="amenity" v="school"/></way>
<way id="6"><nd ref="3"/><nd ref="-4"/><nd ref="1"/><nd ref="9"/>
<tag k="name" v="é, a"/><tag k="highway" v="primary"/><tag k="oneway" v="-1"/></way>
<relation id="7"><member type="way" ref="5" role="outer"/>
<tag k="type" v="multipolygon"/><tag k="amenity" v="school"/></relation></osm>
"""
RULES = """<osm version="0.6" generator="JOSM">
<node id="1" lat="47" lon="9"/><node id="2" lat="47.001" lon="9"/>
<node id="3" lat="47.001" lon="9.001"><tag k="barrier" v="bollard"/></node>
<node id="4" lat="47" lon="9.001" action="delete"/>
<node id="5" lat="47.0005" lon="9.0005"><tag k="building" v="yes"/></node>
<way id="6" version="2"><nd ref="1"/><nd ref="2"/><tag k="highway" v="trunk"/>
<tag k="maxspeed" v="DE:zone30;20 mph"/><tag k="maxspeed:backward" v="7.5"/></way>
<way id="7"><nd ref="2"/><nd ref="3"/><nd ref="1"/><tag k="route" v="ferry"/>
<tag k="motorcar" v="yes"/><tag k="duration" v="01:30"/></way>
<way id="8"><nd ref="5"/><nd ref="2"/><nd ref="4"/><tag k="waterway" v="river"/></way>
<relation id="9"><member type="way" ref="6" role="from"/>
<member type="node" ref="2" role="via"/><member type="way" ref="7" role="to"/>
<tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>
<relation id="10"><member type="way" ref="8" role="outer"/>
<member type="relation" ref="9" role=""/><tag k="natural" v="water"/>
<tag k="type" v="site"/><tag k="amenity" v="school"/></relation></osm>
"""
OVERPASS = """<osm version="0.6"><way id="1"><nd ref="1" lat="47" lon="9"/>
<nd ref="2" lat="47.001" lon="9"/><tag k="highway" v="road"/></way></osm>
"""
XML = [OSM, RULES, OVERPASS]
SCENARIOS = [
    "works,id,start,end\nGas,5,1 March 2027 8:00 PM,2027-03-19T06:30\n"
    "Sewer,6,13/3/27,14.3.2027\n",
    "scenario;from;to;return_period\nlow;1;3;10\nhigh;1;3;100\nhigh;3;1;100\n",
    "scenario,id,probability\nslide,5,0.1\nfall,6,0.25\n",
]
GEOJSON = [
    '{"type": "FeatureCollection", "features": [{"id": 1, "properties": {"u": 1,'
    ' "v": 2, "length": 9}, "geometry": {"type": "LineString", "coordinates":'
    ' [[9, 47, 0], [9.1, 47, 5]]}}, {"properties": {"u": 2, "v": 3},'
    ' "geometry": null}]}',
    '{"type": "Feature", "crs": {"properties": {"name": "EPSG:3857"}}, "geometry":'
    ' {"type": "MultiLineString", "coordinates": [[[0, 0], [90, 0]], [[5, 5],'
    ' [9, 70]]]}, "properties": {"oneway": "yes", "name": "a"}}',
    '{"type": "FeatureCollection", "features": [{"properties": {"F_ZLEV": 0,'
    ' "T_ZLEV": 1, "layer": "1", "other_tags": "\\"oneway\\"=>\\"yes\\""},'
    ' "geometry": {"type": "LineString", "coordinates": [[9.5, 47], [9.5, 47.1]]}},'
    ' {"properties": {"name": "a", "cost": 7}, "geometry": {"type": "LineString",'
    ' "coordinates": [[9.4, 47.1], [9.6, 47.1], [9.5, 47.05]]}}]}',
]
GMNS = {
    "link.csv": b"link_id,from_node_id,to_node_id,directed,length,allowed_uses,geometry"
    b'\n1,1,2,true,0.111,motor,"LINESTRING (9 47.001, 9 47)"\n2,2,3,0,0.076,walk,\n',
    "node.csv": b"node_id,name,x_coord,y_coord,zone_id,node_type\n"
    b"1,a,9,47,1,centroid\n2,,9,47.001,,\n3,c,9.001,47.001,,\n",
    "config.csv": b"dataset_name,crs\ntown,4326\n",
    "use_group.csv": b'use_group,uses\nmotor,"cars, bus"\ncars,sov\n',
}
SPEEDS = ["residential,25\nprimary,35 mph\n", "Speeds\nmph;kind\n7,5;service\n"]
PLACES = [
    "Schools\n\nlon;lat;amenity;beds\n9,0001;47;school;12\n9;47,001;bank;\n;;school;1\n",
    "x,y,amenity,beds\n9.001,47.001,school,2.5\n",
    '{"type": "FeatureCollection", "features": [{"properties": {"amenity": "school",'
    ' "beds": 3}, "geometry": {"type": "Polygon", "coordinates": [[[8.9, 46.9],'
    ' [9.1, 46.9], [9, 47.1], [8.9, 46.9]]]}}, {"properties": {"amenity": "school"},'
    ' "geometry": {"type": "MultiPoint", "coordinates": [[9, 47], [9.001, 47]]}}]}',
    'amenity,beds,wkt\nschool,4,"POLYGON ((9 47, 9.1 47, 9 47.1, 9 47))"\nbank,,\n',
    "x,y,amenity,beds\n"
    + "".join(f"9.00{x},47.00{y},school,{x}\n" for x in range(3) for y in range(3)),
    OSM,
    RULES,
]


def pbf(compression: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "map.pbf")
        file = osmium.io.File(str(path), f"pbf,pbf_compression={compression}")
        with osmium.SimpleWriter(file) as writer:
            osmium.apply(osmium.io.FileBuffer(OSM.encode(), "osm"), writer)
        return path.read_bytes()


def layer(name: str, **options: str) -> dict[str, bytes]:
    """Return the files of a layer of three streets. Their dates are fixed."""
    corners = [(9, 47), (9, 47.001), (9.001, 47.001), (9, 47)]
    shapes = [shapely.LineString(corners[k : k + 2]) for k in range(3)]
    columns = {
        "name": np.array(["é", None, "Mill Lane"], object),
        "oneway": np.array([0, 1, 0]),
        "length": np.array([111, 75.5, np.nan]),
    }
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": "2000-01-01T00:00:00.000Z"})
    with tempfile.TemporaryDirectory() as folder:
        pyogrio.raw.write(
            path := Path(folder, name),
            shapely.to_wkb(shapes),
            list(columns.values()),
            list(columns),
            crs="EPSG:4326",
            geometry_type="LineString",
            layer_options=options,
        )
        if path.suffix == ".gpkg":  # else it is nearly all empty space
            with closing(sqlite3.connect(path)) as database:
                database.executescript("PRAGMA page_size = 512; VACUUM")
        return {file.name: file.read_bytes() for file in sorted(path.parent.iterdir())}


def geotiff(dtype: str, crs: str, grid: rasterio.Affine, **options: object) -> bytes:
    """Return a raster of four cells, under the streets of `OSM`."""
    size = {"count": 1, "width": 2, "height": 2, "dtype": dtype}
    with rasterio.MemoryFile() as file:
        with file.open("GTiff", crs=crs, transform=grid, **size, **options) as image:
            image.write(np.array([[[0, 1], [2, 9]]], dtype))
            image.scales = [1 if dtype == "float32" else 0.5]
        return file.read()


def place(data: bytes) -> None:
    """Put places at the map's junctions, on its streets, and over them."""
    weights = "beds" if b"beds" in data else None
    found = sb.locate(MAP, io.BytesIO(data), "amenity=school", weights=weights)
    assert all(v in MAP and 0 <= amount < math.inf for v, amount in found.items())
    if weights:
        with open_source(io.BytesIO(data)) as source:
            places = read_places(source)
        sited = Locator(MAP).residents(places, places.amounts(weights))
        assert np.all(sited.sites.amounts >= 0)
    if b"polygon" in data.lower():
        sb.within(MAP, io.BytesIO(data), "amenity=*")


def flood(data: bytes) -> None:
    flooded(Positions(MAP), parse_raster("depth.tif>0.3"), io.BytesIO(data))


def try_scenarios(data: bytes) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "scenarios.csv")).write_bytes(data)
        sb.Question(MAP, sources=1).scenarios(file).to_dict()


def obstruct(data: bytes) -> None:
    with open_source(io.BytesIO(data)) as source:
        extract = read_extract(source)
    crossings(extract, np.array([[9, 47.0]]), np.array([[9.001, 47.001]]))


MAP = sb.read(io.BytesIO(OSM.encode()))
PLAIN_PBF = pbf("none")
GEOPACKAGE = layer("streets.gpkg", SPATIAL_INDEX="NO")["streets.gpkg"]
SHAPEFILE = layer("streets.shp", DBF_DATE_LAST_UPDATE="2000-01-01")
RASTERS = [
    geotiff("float32", "EPSG:4326", rasterio.Affine(0.001, 0, 9, 0, -0.001, 47.002)),
    geotiff(
        "int16",
        "EPSG:32632",
        rasterio.Affine(90, 0, 499_950, 0, -90, 5_205_300),
        nodata=9,
        compress="deflate",
    ),
]
# The samples of each kind of file that goes with a map, and what reads it.
WITH_A_MAP = {
    "places": ([*PLACES, PLAIN_PBF], place),
    "raster": (RASTERS, flood),
    "obstacles": ([RULES], obstruct),
    "projects": (
        [*GEOJSON[1:], GEOPACKAGE],
        lambda data: read_projects(io.BytesIO(data), None),
    ),
    "scenarios": (SCENARIOS, try_scenarios),
    "speeds": (SPEEDS, lambda data: checked_speeds(io.BytesIO(data), None)),
}
