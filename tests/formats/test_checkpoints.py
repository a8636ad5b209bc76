"""Prices, detection, junctions and rules for checkpoints, from streets' rows and side tables."""

import pytest

from tests.formats.files import file, layer, line, load, refusal, rows, warned
from tests.formats.towns import elements, osm_xml

EDGES = "id,from,to,name\n1,gate,a,High St\n2,a,bank,High St\n3,gate,bank,Low St"


def detections(game):
    return {edge["id"]: edge["detection"] for edge in game["edges"] if "detection" in edge}


def test_an_edge_table_may_carry_every_rule():
    imported = load(
        "id,from,to,Cost,Detection (%),Installed,Banned,District\n"
        "1,gate,a,3,70,yes,,North\n2,a,bank,0.5,,,x,North\n3,gate,bank,2,100,,,South",
        "District,Max\nNorth,1",
    )
    assert rows(imported, "costs") == [("1", 3), ("2", 0.5), ("3", 2)]
    assert detections(imported.game) == {"1": 0.7, "3": 1}
    assert imported.game["required"] == ["1"]
    assert imported.game["limits"] == [
        {"items": ["2"], "max": 0, "name": "banned"},
        {"items": ["1", "2"], "max": 1, "name": "North"},
    ]
    assert not warned(imported, "")


@pytest.mark.parametrize(
    "text",
    [
        "id,cost\n1,5\n2,5\n3,2",
        "Street,Price\nhigh st,5\nLow St,2",
        "from,to,cost\na,gate,5\na,bank,5\ngate,bank,2",
    ],
)
def test_a_side_table_names_streets_by_id_by_name_or_by_their_ends(text):
    expected = [("1", 5), ("2", 5), ("3", 2)]
    assert rows(load(EDGES, costs=file(text)), "costs") == expected
    assert rows(load(load(EDGES).game, text), "costs") == expected


def test_a_price_may_come_from_any_column_such_as_lanes():
    runs = [[(0, 0), (1, 0), (2, 0)], [(1, 0), (1, 1)], [(2, 0), (2, 1)]]
    tags = [{"lanes": "4"}, {"lanes": "2;3"}, {}]
    raw = osm_xml(elements(list(zip(tags, runs, strict=True))))
    drawn = layer(*(line(*run, id=f"way/{n + 1}", **tags[n]) for n, run in enumerate(runs)))
    for streets in (raw, drawn):
        imported = load(streets, price_column="lanes")
        assert rows(imported, "costs") == [("way/1#1", 4), ("way/1#2", 4), ("way/2", 3)]
        assert warned(imported, 'no price for 1 street ("way/3")')
        assert "costs" not in load(streets).game
    assert 'price_column: no table has the column "width"' in refusal(drawn, price_column="width")


def test_the_two_arcs_of_a_street_give_it_the_less_hopeful_figures():
    imported = load("from,to,directed,cost,detection\na,b,1,2,0.9\nb,a,1,3,0.6")
    assert (rows(imported, "costs"), detections(imported.game)) == ([("0", 3)], {"0": 0.6})


def test_a_required_street_of_many_edges_needs_a_checkpoint_on_one():
    imported = load(EDGES, "street,required\nHigh St,yes\nLow St,yes")
    assert imported.game["required"] == ["3"]
    assert [(limit["items"], limit["min"]) for limit in imported.game["limits"]] == [
        (["1", "2"], 1)
    ]
    assert imported.groups == {"High St": ["1", "2"], "Low St": ["3"]}


def test_streets_that_exist_are_not_checkpoints_that_do():
    for column, mark in (("existing", "yes"), ("status", "Existing")):
        game = load(f"from,to,{column}\na,b,{mark}\nb,c,{mark}\nc,d,").game
        assert "required" not in game
    assert load("from,to,existing\na,b,yes\nb,c,\nc,d,").game["required"] == ["0"]


@pytest.mark.parametrize(
    "table",
    [
        file("node,detection,cost\na,0.5,3\nbank,,2"),
        file("id,x,y,checkpoint,detection,cost\ngate,0,0,no,,9\na,1,0,yes,0.5,3\nbank,2,0,yes,,2"),
        file("id,x,y,junction,detection,cost\ngate,0,0,,,\na,1,0,x,0.5,3\nbank,2,0,x,,2"),
        file("junction,Detection rate,price\na,50%,3\nbank,,2", "junctions.csv"),
    ],
    ids=range(4),
)
def test_junctions_come_from_a_table_of_nodes(table):
    imported = load(EDGES, table)
    assert imported.game["junctions"] == [{"node": "a", "detection": 0.5}, {"node": "bank"}]
    assert rows(imported, "costs") == [("node:a", 3), ("node:bank", 2)]


def test_a_side_table_adds_to_the_edges_and_junctions_of_a_games_json():
    game = {"kind": "network", "edges": [["a", "b"], ["b", "c"]], "junctions": [["b", "square"]]}
    read = load(game, costs=file("id,cost,detection\n1,2,0.5\nsquare,4,\nc,1,")).game
    assert read["edges"] == [{"from": "a", "to": "b"}, {"from": "b", "to": "c", "detection": 0.5}]
    assert read["junctions"] == [{"node": "b", "id": "square"}, {"node": "c"}]
    assert {row["id"]: row["cost"] for row in read["costs"]} == {"1": 2, "square": 4, "node:c": 1}


def test_a_telling_column_that_plays_no_part_gets_a_warning():
    assert warned(load("from,to,Staff cost per day\na,b,3"), "`columns=cost=Staff cost per day`")
    assert warned(load(EDGES, targets=file("node,value,cost\nbank,1,2")), "a row for each street")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("street,cost\nHigh Str,2", 'row 2: "High Str" is no street of the network; did you mean'),
        ("node,cost\nBank,2", 'row 2: "Bank" is no node of the network; did you mean "bank"?'),
        ("id,detection\n1,70", 'row 2, column "detection": "70" is a probability above 1'),
    ],
)
def test_a_wrong_row_is_refused_by_file_and_row(text, words):
    assert f"terms.csv, {words}" in refusal(EDGES, costs=file(text, "terms.csv"))
