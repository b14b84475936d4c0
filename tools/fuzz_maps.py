"""Sound maps and files of places, for the fuzzer. Libraries write the binary ones."""

import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np
import osmium
import pyogrio
import shapely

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
GEOJSON = [
    '{"type": "FeatureCollection", "features": [{"id": 1, "properties": {"u": 1,'
    ' "v": 2, "length": 9}, "geometry": {"type": "LineString", "coordinates":'
    ' [[9, 47, 0], [9.1, 47, 5]]}}, {"properties": {"u": 2, "v": 3},'
    ' "geometry": null}]}',
    '{"type": "Feature", "crs": {"properties": {"name": "EPSG:3857"}}, "geometry":'
    ' {"type": "MultiLineString", "coordinates": [[[0, 0], [90, 0]], [[5, 5],'
    ' [9, 70]]]}, "properties": {"oneway": "yes", "name": "a"}}',
]
GMNS = {
    "link.csv": b"link_id,from_node_id,to_node_id,directed,length,geometry\n"
    b'1,1,2,true,0.111,"LINESTRING (9 47.001, 9 47)"\n2,2,3,0,0.076,\n',
    "node.csv": b"node_id,name,x_coord,y_coord,zone_id\n"
    b"1,a,9,47,1\n2,,9,47.001,\n3,c,9.001,47.001,\n",
    "config.csv": b"dataset_name,crs\ntown,4326\n",
}
PLACES = [
    "Schools\n\nlon;lat;amenity;beds\n9,0001;47;school;12\n9;47,001;bank;\n;;school;1\n",
    "x,y,amenity,beds\n9.001,47.001,school,2.5\n",
    '{"type": "FeatureCollection", "features": [{"properties": {"amenity": "school",'
    ' "beds": 3}, "geometry": {"type": "Polygon", "coordinates": [[[8.9, 46.9],'
    ' [9.1, 46.9], [9, 47.1], [8.9, 46.9]]]}}, {"properties": {"amenity": "school"},'
    ' "geometry": {"type": "MultiPoint", "coordinates": [[9, 47], [9.001, 47]]}}]}',
    OSM,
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


PLAIN_PBF = pbf("none")
GEOPACKAGE = layer("streets.gpkg", SPATIAL_INDEX="NO")["streets.gpkg"]
SHAPEFILE = layer("streets.shp", DBF_DATE_LAST_UPDATE="2000-01-01")
