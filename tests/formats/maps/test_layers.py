"""GIS layers of lines, and GMNS."""

import io
import shutil
import socket

import numpy as np
import pyogrio.raw
import pyproj
import pytest
import shapely

import strongbridge as sb
from strongbridge.formats import load
from tests.support.maps import at, geojson, line

PATHS = [10, 11, 12], [12, 22], [22, 10], [22, 23]


def save(path, crs="EPSG:4326", layer=None, shapes=None, **columns):
    move = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    shapes = shapes or [shapely.LineString([move(*at(n)) for n in p]) for p in PATHS]
    fields = [
        np.array(v, object if isinstance(v[0], str) else None) for v in columns.values()
    ]
    options = {"crs": crs, "layer": layer, "geometry_type": shapes[0].geom_type}
    pyogrio.raw.write(path, shapely.to_wkb(shapes), fields, list(columns), **options)
    return path


def of_text(*features, **more):
    return load(io.StringIO(geojson(*features, **more)))


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:2056"])
def test_every_format_and_projection_gives_the_same(tmp_path, suffix, crs):
    columns = {"name": ["Süd", "b", "c", "d"], "oneway": ["yes", "no", "-1", "no"]}
    g = sb.read(save(tmp_path / f"a.{suffix}", crs, **columns))
    assert g.edges == ((0, 1), (0, 2), (1, 2), (2, 1), (2, 3), (3, 2))
    assert g.edge_attributes["name"][0] == "Süd"
    assert g.edge_attributes["length"][0] == pytest.approx(222.39, abs=0.01)
    assert g.edge_attributes["geometry"][1] == pytest.approx(np.array([at(10), at(22)]))


def test_ends_come_from_columns_that_fit_the_lines():
    features = line(10, 12, u=7, v=8), line(22, 12, u=8, v=9), line(22, 10, u=9, v=7)
    assert of_text(*features).graph.n_edges == 6
    g = sb.read(io.StringIO(geojson(*features)), directed=True)
    assert g.edges == ((7, 8), (8, 9), (9, 7))
    assert g.edge_attributes["geometry"][1].tolist() == [[*at(12)], [*at(22)]]
    houses = [
        line(*p, from_left=10 * k, to_left=10 * k + 8) for k, p in enumerate(PATHS)
    ]
    assert (of_text(*houses).graph.n_vertices, of_text(*houses).graph.n_edges) == (4, 8)


@pytest.mark.parametrize(
    ("column", "n_edges"),
    [({"oneway": None}, 8), ({"Direction": 1}, 4), ({"two_way": "no"}, 4)],
)
def test_lines_are_two_way_unless_a_column_gives_directions(column, n_edges):
    assert of_text(*(line(*p, **column) for p in PATHS)).graph.n_edges == n_edges


def test_lines_that_are_drawn_both_ways_are_not_doubled():
    g = of_text(*(line(*nodes) for p in PATHS for nodes in (p, p[::-1]))).graph
    assert sb.strong_bridges(g) == [(2, 3), (3, 2)]


def test_a_column_of_directions_that_is_not_understood_is_refused():
    with pytest.raises(sb.FormatError, match=r"feature 1: 'NB' .* --undirected"):
        of_text(*(line(*p, direction="NB") for p in PATHS))


def test_ends_that_stand_for_none_are_not_used():
    features = [line(k, k + 10, u=k, v=k + 10) for k in range(10, 500, 10)]
    features += [line(500, 501, u=500, v=0), line(10, 11, u=10, v=0)]
    assert len(sb.strong_bridges(of_text(*features).graph)) == 2 * len(features)


def test_a_one_way_line_runs_as_it_is_drawn():
    ends = {"u": 7, "v": 8, "key": 0}
    g = of_text(
        line(10, 12, **ends, oneway=False),
        line(12, 21, 10, **ends, oneway=False),
        line(12, 22, u=8, v=9, oneway=True),
        line(22, 10, u=7, v=9, oneway=True),
    ).graph
    assert g.edges == ((7, 8), (7, 8), (8, 7), (8, 7), (8, 9), (9, 7))


def test_a_row_and_its_reverse_may_have_one_drawing():
    rows = [(p, u, v) for p in PATHS for u, v in ((p[0], p[-1]), (p[-1], p[0]))]
    g = of_text(*(line(*p, u=u, v=v) for p, u, v in rows)).graph
    assert sorted(g.edges) == sorted(row[1:] for row in rows)


@pytest.mark.parametrize(
    "tags", [{"junction": "roundabout"}, {"other_tags": '"a"=>"b","oneway"=>"yes"'}]
)
def test_tags_of_openstreetmap(tags):
    g = of_text(line(10, 12, 22, 10, **tags), line(12, 13), line(22, 23)).graph
    assert g.n_edges == 3 + 4


def test_pieces_share_the_values_that_add_up():
    costs = {"cost": 30, "reverse_cost": 60, "length": 0.33, "name": "Long"}
    text = geojson(line(10, 11, 13, **costs), line(11, 21, cost=1, reverse_cost=-1))
    values = sb.read(io.StringIO(text), edge_attributes=["cost"]).edge_attributes
    long = values["name"] == "Long"
    assert sorted(values["cost"][long].round()) == [10, 20, 20, 40]
    assert sorted(values["length"][long].round()) == [111, 111, 222, 222]


def test_layers(tmp_path):
    file = save(tmp_path / "a.gpkg", layer="stops", shapes=[shapely.Point(9, 47)])
    with pytest.raises(sb.FormatError, match="no lines, only shapes of the type Point"):
        sb.read(file)
    assert sb.read(save(file, layer="roads")).n_edges == 8
    save(file, layer="rails", shapes=[shapely.LineString([at(1), at(2)])])
    with pytest.raises(sb.FormatError, match=r"3 layers.*'rails' with --layer"):
        sb.read(file)
    assert sb.read(file, layer="rails").n_edges == 2


def test_a_zipped_shapefile_finds_its_parts(tmp_path):
    (folder := tmp_path / "roads").mkdir()
    g = sb.read(save(folder / "a.shp", "EPSG:2056", name=[*"abcd"]))
    zipped = sb.read(shutil.make_archive(folder, "zip", folder))
    assert (zipped, zipped.attributes["x"]) == (g, g.attributes["x"])


@pytest.mark.parametrize("suffix", [".shp", ".dbf", ".shx", ".gpkg", ".geojson"])
def test_a_file_that_is_cut_off(tmp_path, suffix):
    name = f"a{'.shp' if suffix in ('.dbf', '.shx') else suffix}"
    file = save(tmp_path / name, name=[*"abcd"])
    data = file.with_suffix(suffix).read_bytes()
    file.with_suffix(suffix).write_bytes(data[: len(data) * 3 // 4])
    with pytest.raises(sb.FormatError, match="cut off"):
        sb.read(file)


def test_nothing_is_fetched():
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        address = f"http://127.0.0.1:{server.getsockname()[1]}/crs"
        with pytest.raises(sb.FormatError, match="coordinate system"):
            of_text(line(1, 2), crs={"type": "link", "properties": {"href": address}})
        with pytest.raises(BlockingIOError):
            server.accept()


def test_gmns_finds_its_nodes(tmp_path):
    links = tmp_path / "link.csv"
    links.write_text(
        "link_id,from_node_id,to_node_id,directed,length\n1,5,6,0,0.069\n2,5,6,1,0.07\n"
    )
    nodes = "node_id,name,x_coord,y_coord\n6,Mill,9,47.001\n5,,9,47\n7,,9.1,47\n"
    (tmp_path / "node.csv").write_text(nodes)
    g = sb.read(links)
    assert (g.vertices, g.edges) == ((5, 6, 7), ((5, 6), (5, 6), (6, 5)))
    assert (g.attributes["label"], g.attributes["y"][6]) == ({6: "Mill"}, 47.001)
    assert g.edge_attributes["length"][2] == pytest.approx(111, abs=0.1)  # from miles
    (tmp_path / "node.csv").write_text(nodes.replace("5,,", "8,,"))
    with pytest.raises(sb.FormatError, match=r"'5' is not in node\.csv"):
        sb.read(links)


@pytest.mark.parametrize("top", ["", "Links of the town\n\n", "sep=,\n"])
@pytest.mark.parametrize("spell", [str, lambda text: text.replace("_", " ").title()])
@pytest.mark.parametrize("one", ["1", "1.0"])
def test_gmns_as_a_spreadsheet_saves_it_keeps_cars_off_paths(tmp_path, top, spell, one):
    nodes = spell("node_id,x_coord,y_coord")
    (tmp_path / "node.csv").write_text(f"{nodes}\n1,9,47\n2,9,48\n")
    header = spell("from_node_id,to_node_id,directed,allowed_uses")
    links = tmp_path / "link.csv"
    links.write_text(f"{top}{header}\n{one},2,true,auto\n2,{one},true,walk\n")
    g = sb.read(links)
    assert (g.edges, g.attributes["y"]) == (((1, 2),), {1: 47, 2: 48})


def test_a_coordinate_that_would_overflow_is_refused():
    text = geojson(("LineString", [(0, 0), (1e300, 1)], {}))
    with pytest.raises(sb.FormatError, match=r"feature 1 .* far too large"):
        sb.read(io.StringIO(text))


def test_a_coordinate_system_that_is_no_text_is_refused():
    text = '{"crs": {"properties": {"name": "\\ud800"}}, ' + geojson(line(1, 2))[1:]
    with pytest.raises(sb.FormatError, match="is unknown"):
        sb.read(io.StringIO(text))


def test_places_that_nest_without_end_are_refused():
    roads = sb.read(io.StringIO(geojson(line(1, 2))))
    with pytest.raises(sb.TooLargeError, match="nesting"):
        sb.locate(roads, io.StringIO('{"features": ' + "[" * 200_000))


def test_a_gmns_line_that_is_drawn_from_its_target_is_turned(tmp_path):
    (tmp_path / "node.csv").write_text("node_id,x_coord,y_coord\n1,9,47\n2,9,48\n")
    (links := tmp_path / "link.csv").write_text(
        'from_node_id,to_node_id,directed,geometry\n1,2,true,"LINESTRING (9 48, 9 47)"'
    )
    lines = sb.read(links).edge_attributes["geometry"]
    assert lines.wkt() == ["LINESTRING (9.0 47.0, 9.0 48.0)"]
