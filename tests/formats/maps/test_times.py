"""The `time` of edges: from speeds on a map, and from columns."""

import io

import networkx as nx
import pytest

import strongbridge as sb
from tests.support.maps import osm
from tests.support.reading import notes, read

MPH = 1.609344


def speeds_on(tags, **options):
    """Return the km/h along one way, and back if it runs both ways."""
    graph = read(osm([([10, 11], {"highway": "primary"} | tags)]), **options)
    values = graph.edge_attributes
    return [3.6 * m / s for m, s in zip(values["length"], values["time"], strict=True)]


@pytest.mark.parametrize(
    ("maxspeed", "speed"),
    [
        ("70", 70),
        ("7,5", 7.5),
        ("70 km/h", 70),
        ("30 mph", 30 * MPH),
        ("30mph", 30 * MPH),
        ("10 knots", 18.52),
        ("80;40", 40),
        ("DE:urban", 50),
        ("RU:urban", 60),
        ("DE:rural", 100),
        ("CZ:rural", 90),
        ("BE-VLG:rural", 70),
        ("DE:zone30", 30),
        ("DE:zone:20", 20),
        ("GB:zone20", 20 * MPH),
        ("UK:nsl_single", 60 * MPH),
        ("walk", 7),
        ("none", 130),
        ("signals", 60),
    ],
)
def test_a_speed_limit(maxspeed, speed):
    assert speeds_on({"maxspeed": maxspeed}) == pytest.approx([speed, speed])
    text = osm([([10, 11], {"highway": "primary", "maxspeed": maxspeed})])
    assert "maxspeed" not in notes(text)


def test_an_unreadable_limit_is_counted_and_takes_the_usual_speed():
    bad = "fast", "0", "-30", "50 furlongs", "XX:moon", "9" * 400
    for maxspeed in bad:
        assert speeds_on({"maxspeed": maxspeed}) == pytest.approx([60, 60])
    tags = [{"highway": "primary", "maxspeed": text} for text in (*bad, "50")]
    text = osm([([10 * k, 10 * k + 1], way) for k, way in enumerate(tags, 1)])
    assert "maxspeed of 6 ways cannot be read" in notes(text)


def test_each_direction_has_its_own_limit():
    tags = {"maxspeed": "80", "maxspeed:backward": "40"}
    assert speeds_on(tags) == pytest.approx([80, 40])
    assert speeds_on(tags | {"oneway": "-1"}) == pytest.approx([40])
    assert speeds_on(tags, directed=True) == pytest.approx([80])
    loop = read(osm([([10, 11, 21, 10], {"highway": "primary"} | tags)]))
    there, back = loop.edge_attributes["time"]
    assert back == pytest.approx(2 * there)


def test_walkers_and_cyclists_keep_their_own_pace():
    assert speeds_on({"maxspeed": "80"}, profile="walk") == pytest.approx([5, 5])
    assert speeds_on({"maxspeed": "80"}, profile="bike") == pytest.approx([15, 15])
    assert speeds_on({"maxspeed": "10"}, profile="bike") == pytest.approx([10, 10])


@pytest.mark.parametrize(
    ("duration", "seconds"),
    [("20", 1200), ("01:20", 4800), ("0:02:30", 150), ("PT1H5M", 3900)],
)
def test_the_parts_of_a_ferry_share_its_duration(duration, seconds):
    ferry = {"route": "ferry", "motorcar": "yes", "duration": duration}
    graph = read(osm([([10, 11, 14], ferry), [11, 21]]))
    times = dict(zip(graph.edges, graph.edge_attributes["time"], strict=True))
    parts = times[10, 11], times[14, 11]
    assert parts == pytest.approx([seconds / 4, 3 * seconds / 4], rel=1e-3)


@pytest.mark.parametrize(
    ("table", "speed"),
    [
        ("primary,35\n", 35),
        ("highway;km/h\nprimary;37,5\nservice;10\n", 37.5),
        ("kind,speed (mph)\nprimary,30\n", 30 * MPH),
        ("primary,30 mph\n", 30 * MPH),
        ("service,10\n", 60),
        ("Our speeds\n\nnote,speed,highway\nslow,35,primary\n", 35),
    ],
)
def test_a_table_of_speeds(table, speed):
    assert speeds_on({}, speeds=io.StringIO(table)) == pytest.approx([speed, speed])


def test_speeds_replace_the_usual_ones_and_not_the_limits():
    assert speeds_on({}, speeds={"primary": 20}) == pytest.approx([20, 20])
    limited = speeds_on({"maxspeed": "70"}, speeds={"primary": 20})
    assert limited == pytest.approx([70, 70])


@pytest.mark.parametrize(
    ("speeds", "message"),
    [
        ("highway,speed\nprimary,0\n", "line 2: the speed for primary is '0'"),
        ("primary,-5\n", "line 1: the speed for primary is '-5'"),
        ("primary,5 furlongs\n", "in km/h or with 'mph'"),
        ("primry,50\n", "'primry' is no kind of road; try 'primary'"),
        ("highway,speed\n", "expected rows of a kind of road and one speed"),
        ({"primary": 0}, "speeds: the speed for primary is 0"),
    ],
)
def test_bad_speeds(speeds, message):
    with pytest.raises(sb.Error, match=message):
        speeds_on({}, speeds=io.StringIO(speeds) if isinstance(speeds, str) else speeds)


def test_speeds_are_for_openstreetmap():
    with pytest.raises(sb.Error, match="only for OpenStreetMap"):
        read("1 2\n", speeds={"primary": 50})


@pytest.mark.parametrize(
    ("name", "seconds"),
    [("time", 1.5), ("travel_time", 1.5), ("Minutes", 90), ("time (h)", 5400)],
)
def test_a_column_of_times(name, seconds):
    graphs = (
        read(f"from,to,{name}\na,b,1.5\n"),
        sb.as_graph(nx.DiGraph([("a", "b", {name: 1.5})])),
    )
    assert [list(graph.edge_attributes["time"]) for graph in graphs] == [[seconds]] * 2


def test_the_free_flow_time_of_tntp_is_in_minutes():
    head = "<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n"
    graph = read(head + "1 2 900 3 2.5 0.15 4 0 0 1 ;\n")
    assert list(graph.edge_attributes["time"]) == [150]


@pytest.mark.parametrize("date", ["1700000000", "2024-05-01 10:00"])
def test_the_dates_of_a_log_are_no_times(date):
    assert not read(f"from,to,time\na,b,{date}\n").edge_attributes
