"""Sources and targets from tables and layers of points."""

import pytest
import shapely

from tests.formats.files import file, layer, line, load, point, refusal, said, warned, workbook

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
    assert warned(imported, "1 row marked neither source nor target: row 5")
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
    assert "row 2: a radius needs" in refusal(EDGES, targets=file("node,radius\nbank,5"))


@pytest.mark.parametrize("label", ["type", "Kind", "role"])
def test_a_column_that_describes_the_places_sorts_none_out(label):
    entries = file(f"node,{label}\ngate,Entrance\nyard,Bridge\nmint,Level crossing", "entries.csv")
    assert load(EDGES, sources=entries).game["sources"] == ["gate", "yard", "mint"]
    assert load(EDGES, entries).game["sources"] == ["gate", "yard", "mint"]


@pytest.mark.parametrize("kinds", [("Asset", "Shop"), ("Asset", "Entrance"), ("Entrance", "")])
def test_a_target_with_a_value_stays_whatever_its_type(kinds):
    targets = file("node,type,value\nbank,{},10\n007,{},2.5".format(*kinds))
    assert load(EDGES, targets=targets).game["targets"] == BY_NODE


@pytest.mark.parametrize("label", ["priority", "Rank", "Risk tier"])
def test_a_priority_is_no_value(label):
    targets = file(f"node,{label}\nbank,1\n007,5")
    imported = load(EDGES, targets=targets)
    assert imported.game["targets"] == [{"node": "bank"}, {"node": "007"}]
    assert warned(imported, f"`columns=value={label}`")
    assert load(EDGES, targets=targets, columns=f"value={label}").game["targets"][1]["value"] == 5


@pytest.mark.parametrize(
    "text",
    [
        "lat;lon\n50°15'00\"N;8°07'30\"E",
        "Latitude;Longitude\nN 50 15.0;E 8 7,5",
        "y;x\n50º 15\u2032 0\u2033;8º 7\u2032 30\u2033",
        "lat,lon\n50.25N,8.125 E",
        "lat,lon\n50:15:00,8d07m30s",
        'name,coordinates\n,"50.25, 8.125"',
        'name,Location\n,"(50.25, 8.125)"',
        "name;lon/lat\n;8.125 50.25",
        "name;GPS\n;8°07'30\"E 50°15'N",
        "name;position\n;50,25 8,125",
        'name,coordinates\n,"8.125, 50.25"',
        "name,where\n,POINT (8.125 50.25)",
    ],
)
def test_positions_as_people_write_them(text):
    (target,) = load(EDGES, NODES, targets=file(text)).game["targets"]
    assert target == pytest.approx({"x": 8.125, "y": 50.25})


def test_south_and_west_are_negative_and_a_wrong_angle_is_named():
    game = load("lat;lon;value\n0°30'S;-0°15';1", kind="network").game
    assert game["targets"] == [{"x": -0.25, "y": -0.5, "value": 1}]
    assert 'row 2, column "lat": "50°75\'N" is no angle' in refusal(
        targets=file("lat;lon\n50°75'N;8")
    )
    assert "are the columns swapped?" in refusal(targets=file("lat;lon\n8°E;50°N"))


SQUARE = shapely.box(8.15, 49.9, 8.25, 50.1)


def feature(shape, **properties):
    return {"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__}


@pytest.mark.parametrize(
    "shape",
    [
        SQUARE,
        SQUARE - shapely.box(8.19, 49.99, 8.21, 50.01),
        SQUARE | shapely.box(8.3, 50, 8.4, 50.1),
        shapely.LineString([(8.2, 49.9), (8.2, 50.1)]),
    ],
    ids=lambda shape: shape.geom_type,
)
def test_a_line_or_a_polygon_is_a_target_as_a_whole(shape):
    drawn = file(layer(feature(shape, name="Stadium", value=3)))
    for files, targets in (
        ([drawn], None),
        ([], drawn),
        ([], file(f'name,value,WKT\nStadium,3,"{shape.wkt}"')),
    ):
        streets = layer(line([8, 50], [8.4, 50]))
        (target,) = load(streets, *files, targets=targets).game["targets"]
        assert shapely.geometry.shape(target.pop("area")).equals(shape)
        assert target == {"name": "Stadium", "value": 3}


def test_a_target_among_the_streets_is_no_street():
    route = line([8.2, 49.9], [8.2, 50.1], role="target", value=2)
    game = load(layer(line([8, 50], [8.4, 50]), route, point(8, 50, role="source"))).game
    assert (len(game["edges"]), game["sources"]) == (1, [{"x": 8, "y": 50}])
    assert game["targets"][0]["area"]["type"] == "LineString"


def test_a_place_with_no_shape_is_refused_and_not_dropped():
    places = layer(point(8, 50), {"type": "Feature", "properties": {}, "geometry": None})
    assert "feature 2: there is neither" in refusal(EDGES, NODES, targets=file(places))


def test_a_place_may_have_several_nodes_or_a_radius():
    game = load(EDGES, targets=file('name,nodes\nStadium,"bank, mint"\nKiosk,yard')).game
    assert game["targets"][0] == {"nodes": ["bank", "mint"], "name": "Stadium"}
    assert load(EDGES, targets=file("node,value\nbank;mint,2")).game["targets"][0]["nodes"]
    places = file("lon,lat,Radius (km)\n8.1,50,0.2\n8.2,50,")
    game = load(EDGES, NODES, targets=places, sources=file("lon,lat\n8,50"), radius=50).game
    assert [place.get("radius") for place in game["targets"] + game["sources"]] == [200, 50, None]


@pytest.mark.parametrize(
    "outside", [SQUARE, file(feature(SQUARE.exterior)), file(f'WKT\n"{SQUARE.wkt}"')]
)
def test_the_attacker_may_come_from_outside_a_polygon(outside):
    gate, beyond = load(EDGES, NODES, sources=["gate"], outside=outside).game["sources"]
    assert gate == "gate"
    assert shapely.geometry.shape(beyond["outside"]).equals(SQUARE)
    assert "needs a polygon" in refusal(EDGES, NODES, outside=file(point(8, 50)))


def test_ids_may_hold_commas():
    grid = {"links": [{"source": [0, 0], "target": [0, 1]}]}
    game = load(grid, sources=["(0,0)"], targets=file('node,value\n"(0, 1)",2')).game
    assert (game["sources"], game["targets"]) == (["(0, 0)"], [{"node": "(0, 1)", "value": 2}])
    assert load(grid, sources=file("(0, 0)"), targets=file("node,value\n(0, 1),2")).game == game
    assert load('from,to\n"Mill, old",b', sources=file("node\nMill, old")).game["sources"] == [
        "Mill, old"
    ]


def test_figures_that_may_be_the_targets_values_get_a_warning():
    assert warned(
        load(EDGES, targets=file("node,name,Visitors\nbank,B,30")), "`columns=value=Visitors`"
    )
    assert not warned(load(EDGES, targets=file("node,name,OBJECTID\nbank,B,30")), "")


def test_places_beside_a_games_json_are_matched_to_its_network():
    game = {
        "kind": "network",
        "edges": [["a", "b"]],
        "nodes": [["a", 8, 50, "Gate"], ["b", 8.1, 50]],
    }
    read = load(game, sources=["Gate"], targets=file("lon,lat\n8.05,50")).game
    assert read == game | {"sources": ["a"], "targets": [{"x": 8.05, "y": 50}], "snap": "street"}
    assert 'row 2, column "node": "B" is in no edge' in refusal(game, targets=file("node\nB"))
