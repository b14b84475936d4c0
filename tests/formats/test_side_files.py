"""One reader and one parser of numbers, for every table and side file."""

import io
import zipfile

import networkx as nx
import pytest

import strongbridge as sb
from strongbridge.formats import read_weights
from strongbridge.formats.maps.places import names_vertices
from strongbridge.formats.side_files.lists import read_list
from strongbridge.formats.side_files.pair_tables import read_candidates, read_trips
from strongbridge.formats.streams.opening import open_source
from tests.support.maps import geojson, line
from tests.support.reading import read, refused

TOWN = read("from,to,name\na,b,High Street\nb,c,Mill Lane\nc,a,Quay Road")


def numbers_as_each_file_reads_them(first, second):
    pairs = f"from;to;length;cost\na;b;{first};{first}\nb;c;{second};{second}"
    trips = f"origin;destination;trips\na;b;{first}\nb;c;{second}"
    weights, matrix = f"a;{first}\nb;{second}", f";a;b\nc;{first};{second}"

    def lengths():
        sb.detours(g := read(pairs))
        return g.edge_attributes["length"].tolist()

    return [
        lengths,
        lambda: [*read_weights(io.StringIO(weights), TOWN).values()],
        lambda: [*read_trips(io.StringIO(trips), TOWN).values()],
        lambda: [*read_trips(io.StringIO(matrix), TOWN).values()],
        lambda: [cost for _, cost in read_candidates(io.StringIO(pairs), TOWN)],
    ]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.200", "2,5"], [1200, 2.5]),
        (["1.200", "0.125"], [1.2, 0.125]),
        (["1.200", "1234.567"], [1.2, 1234.567]),
        (["1.200", "3.400.000"], [1200, 3_400_000]),
        (["1,200", "3,400.125"], [1200, 3400.125]),
        (["\uff11\uff12", "3"], [12, 3]),
        (["1 200", "1e3"], [1200, 1000]),
    ],
)
def test_a_column_shows_its_decimal_mark(cells, expected):
    for numbers in numbers_as_each_file_reads_them(*cells):
        assert numbers() == expected


@pytest.mark.parametrize(
    "cells", [["1.200", "300"], ["1.200", "2.500"], ["1,200", "3"]]
)
def test_a_number_in_doubt_is_never_used(cells):
    for numbers in numbers_as_each_file_reads_them(*cells):
        with pytest.raises(sb.Error, match=cells[0]):
            numbers()


def test_lengths_that_all_have_three_decimals_are_decimals():
    lengths = read("u,v,length\na,b,1.200\nb,a,2.500").edge_attributes["length"]
    assert lengths.tolist() == [1.2, 2.5]
    lengths = read("u,v,length\na,b,1.200\nb,a,300").edge_attributes["length"]
    assert lengths.tolist() == ["1.200 (or 1200?)", 300]


@pytest.mark.parametrize("separator", ",\t| ")
@pytest.mark.parametrize(
    ("other", "length"),
    [
        ("2,5", "1.200 (or 1200?)"),
        ("1.500.000", "1.200 (or 1200?)"),
        ("2.5", 1.2),
        ("1,500,000", 1.2),
        ("Gates 1,2", 1.2),
    ],
)
def test_another_column_may_show_that_points_group_digits(other, length, separator):
    text = f'u_v_length_other\na_b_1.200_"{other}"\nb_a_2.500_7'.replace("_", separator)
    assert read(text).edge_attributes["length"][0] == length


@pytest.mark.parametrize(
    "text",
    [
        ",1,2,3\n1,0,5,\n2,7,0,0\n3,0,0,0",
        "Morning peak\nfrom\\to;2;1\n1;5;-\n2;-;7",
        "1 2\n1 0 5\n2 7 0",
        "origin,destination,trips\n1,2,5\n2,1,7",
        "1,2,3\n2,1,7\n1,2,2",
    ],
)
def test_trips_as_a_matrix_or_as_rows(text):
    graph = sb.Graph([(1, 2), (2, 3), (5, 7)])
    assert read_trips(io.StringIO(text), graph) == {(1, 2): 5, (2, 1): 7}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name\nHigh Streat\nMill Lane", "line 2: .*did you mean 'High Street'"),
        ("Works\nname\nElm Way\nOak Way\nMill Lane", "line 3: .*'Elm Way'"),
        ("name\nElm Way", "line 2: .*'Elm Way'"),
        ("High Streat\nMill Lane", "line 1: 'High Streat' may be"),
        ("Elm Way\nMill Lane", "line 1: expected the header 'name'"),
        ("from,to\nx,y\na,b", "line 2: .*'x'"),
        ("vertex\nzz\na", "line 2: .*'zz'"),
    ],
)
def test_a_list_names_the_line_that_is_wrong(text, message):
    with pytest.raises(sb.Error, match=message):
        read_list(io.StringIO(text), TOWN, edges=True)


def test_gmns_with_semicolons(tmp_path):
    (tmp_path / "node.csv").write_text("node_id;x_coord;y_coord\n1;9,0;47\n2;9;47,001")
    (links := tmp_path / "link.csv").write_text(
        "link_id;from_node_id;to_node_id;directed;length\n1;1;2;false;125,5"
    )
    assert sb.read(links).edge_attributes["length"].tolist() == [125.5, 125.5]


@pytest.mark.parametrize(
    "header", ["app,needs", "dienst,braucht", "svc,talks_to", "x,y", "p1,p2"]
)
def test_a_header_in_a_short_file_is_not_read_as_an_edge(header):
    text = f"{header}\napi,db\ncli,db\nweb,api\nfoo,bar\n"
    refused(text, "line 1: .* --header")
    assert read(text, header=True).n_edges == 4


@pytest.mark.parametrize(
    "generate", [nx.generate_adjlist, nx.generate_multiline_adjlist]
)
@pytest.mark.parametrize("names", [[1, 2, 3, 4], ["mill", "quay", "farm", "inn"]])
@pytest.mark.parametrize("separator", " ,\t")
def test_adjacency_lists_are_not_read_as_edges(generate, names, separator):
    graph = nx.DiGraph()
    for step in 1, 2:
        graph.add_edges_from((v, names[k - step]) for k, v in enumerate(names))
    refused("\n".join(generate(graph, separator)), "(?i)adjacency|third field")


@pytest.mark.parametrize(
    ("title", "text"),
    [
        ("GTFS", "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n1,,,a,1"),
        ("GTFS", "stop_id,stop_name,stop_lat,stop_lon\na,Mill,47,9"),
        ("SUMO", '<?xml version="1.0"?>\n<!-- made -->\n<net version="1.9"></net>'),
        ("MATSim", '<!DOCTYPE network SYSTEM "n.dtd">\n<network>\n<nodes/></network>'),
        ("EPANET", "[TITLE]\nA town\n\n[JUNCTIONS]\n;ID Elev\n10 710"),
        ("MATPOWER", "function mpc = case9\n%CASE9\nmpc.version = '2';"),
        ("PSS/E", " 0,   100.00, 33, 0, 0, 60.00  / PSS(R)E 33\n\n\n1,'A', 138.0,3"),
        ("AequilibraE", "SQLite format 3\0\0\0\0 link_types a_node"),
    ],
)
def test_other_programs_models_are_refused_by_name(title, text):
    refused(text, f"{title}.* files are not supported; ")


@pytest.mark.parametrize(
    ("title", "name"),
    [("GTFS", "stop_times.txt"), ("AequilibraE", "project_database.sqlite")],
)
def test_projects_are_refused_by_name(tmp_path, title, name):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for member in name, "other.txt":
            (tmp_path / member).write_text("a,b")
            archive.writestr(f"town/{member}", "a,b")
    for path in tmp_path, tmp_path / "all.zip":
        with pytest.raises(sb.FormatError, match=title):
            sb.read(path)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "cp1252", "utf-16", "utf-16-be", "utf-32"]
)
def test_short_texts_keep_their_letters(encoding):
    names = ["µm", "€", "Århus", "Zoë", "½", "°C", "ÉCOLE", "®", "São"]
    for u in names:
        for v in names:
            assert read(f"{u},{v}\n".encode(encoding)).edges == ((u, v),)


@pytest.mark.parametrize("order", ["le", "be"])
@pytest.mark.parametrize("width", [16, 32])
@pytest.mark.parametrize("text", ["a,Zoë\n", "a,Zoë", '[{"from": "a", "to": "Zoë"}]'])
def test_wide_text_without_a_byte_order_mark(text, width, order):
    assert read(text.encode(f"utf-{width}-{order}")).edges == (("a", "Zoë"),)


def test_the_first_accent_may_come_late():
    assert "é" in read(b"a,b\n" * 600_000 + "b,é\n".encode("cp1252"))


@pytest.mark.parametrize(
    ("text", "by_name"),
    [
        ("id,name,lon,lat\n1,East,9.002,47", False),
        ("lon,lat,nr\n9.002,47,1", False),
        ("id,lon,lat\n1,9.001,47", True),
        ("node,lon,lat\n1,9.002,47", True),
    ],
)
def test_places_go_by_their_coordinates_and_not_by_row_numbers(text, by_name):
    street = read(geojson(line(0, 10), line(10, 20)))
    with open_source(io.StringIO(text)) as source:
        assert names_vertices(source, street) == by_name
