"""Sources and targets from tables and layers of points."""

import pytest

from tests.formats.files import file, layer, load, point, refusal, said, workbook

EDGES = "from,to\ngate,007\n007,bank\nbank,mint\nmint,yard"
NODES = "id,lon,lat\ngate,8,50\n007,8.1,50\nbank,8.2,50\nmint,8.3,50\nyard,8.4,50"
BY_NODE = [{"node": "bank", "value": 10}, {"node": "007", "value": 2.5}]


@pytest.mark.parametrize(
    "text",
    [
        "node,value\nbank,10\n007,2.5",
        "Target;Worth\nbank;10\n007;2,5",
        "Targets in 2025\n\nID,Loss ($)\nbank,$10\n007,2.5\nTotal,12.5",
        "value,Node ID\n10,bank\n2.5,007\n10,bank",
        "Ort,Wert\nbank,10\n007,2.5",
        "bank,10\n007,2.5",
        "bank 10\n007 2.5",
    ],
)
def test_targets_by_node(text):
    assert load(EDGES, targets=file(text)).game["targets"] == BY_NODE


@pytest.mark.parametrize(
    "text", ["gate\nyard", "node\ngate\nyard", "Ways in\n\nSource\ngate\nyard"]
)
def test_sources_as_a_bare_list(text):
    assert load(EDGES, sources=file(text)).game["sources"] == ["gate", "yard"]


@pytest.mark.parametrize(
    "content",
    [
        "id,name,lat,lon,value\n1,Bank,50.001,8.2,10",
        "Name;Latitude;Longitude;Value\nBank;50,001;8,200;10",
        "WKT,Target,value\nPOINT (8.2 50.001),Bank,10",
        layer(point(8.2, 50.001, name="Bank", value=10)),
    ],
)
def test_targets_by_position_are_recognized_beside_a_network_or_alone(content):
    expected = [{"x": 8.2, "y": 50.001, "value": 10, "name": "Bank"}]
    assert load(content, NODES, EDGES).game["targets"] == expected
    assert load(content, kind="network").game == {"kind": "network", "targets": expected}


def test_one_table_may_give_each_row_a_role():
    places = "node,Type,value\ngate,Entry,\nbank,target,10\n007,target,2.5\nmint,shop,"
    imported = load(EDGES, places)
    assert (imported.game["sources"], imported.game["targets"]) == (["gate"], BY_NODE)
    assert said(imported, "1 row marked neither")
    assert load(EDGES, sources=file(places), targets=file(places)).game == imported.game


def test_a_node_table_with_values_gives_positions_and_targets():
    nodes = "node,x,y,value\ngate,0,0,\nbank,2,0,10\n007,1,0,2.5\nmint,3,0,0\nyard,4,0,"
    game = load(EDGES, nodes).game
    assert game["targets"] == BY_NODE
    assert len(game["nodes"]) == 5


def test_one_workbook_may_hold_the_whole_network():
    book = workbook(
        Roads=[row.split(",") for row in EDGES.splitlines()],
        Entrances=[["Node"], ["gate"]],
        Targets=[["Node", "Value"], ["bank", 10], ["007", 2.5]],
        About=[["Drawn in May"]],
    )
    game = load(book).game
    assert (len(game["edges"]), game["sources"], game["targets"]) == (4, ["gate"], BY_NODE)


def test_targets_without_values_are_worth_one_and_a_note_says_so():
    imported = load(EDGES, "target\nbank")
    assert imported.game["targets"] == [{"node": "bank"}]
    assert said(imported, "every target is worth 1")


def test_ids_that_pandas_made_floats_still_match():
    imported = load("u,v\n1,2\n2,3", targets=file("node,value\n2.0,1\n3.0,5"))
    assert [target["node"] for target in imported.game["targets"]] == ["2", "3"]
    assert load("u,v\n1.0,1.1\n2.0,1.0").game["edges"][0]["from"] == "1.0"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("node,value\nmint,1\nBank,1", 'row 3, column "node": "Bank" is in no edge'),
        ("node,value\n7,1", 'did you mean "007"?'),
        ("node,value\nbank,1\nmint,", 'row 3, column "value": the target has no value'),
        ("node,value\nbank,1\nbank,2", 'row 3: "bank" is a target in row 2 too'),
        ("x,y,value\n50,8.2,1", "x is the longitude"),
        ("lon,lat,value\n8.2,,1", 'column "lat": one of two coordinates is missing'),
        ("x,y,value\n442000,5539000,1", "`crs="),
        ("colour,size,value\nred,3,1", "no column holds a node or coordinates"),
    ],
)
def test_a_wrong_target_is_refused_by_row(text, words):
    assert words in refusal(EDGES, NODES, targets=file(text))


def test_a_position_needs_a_network_with_coordinates():
    assert "has no coordinates" in refusal(EDGES, targets=file("lon,lat\n8,50"))
