"""The import route: files in, and a game and a report on it out."""

import json

import pytest
import shapely

from tests.formats import towns
from tests.formats.files import layer, line
from tests.service_games import refused

ROADS = layer(
    line([10, 50], [10.004, 50], name="Main Street"),
    line([10.002, 50.000001], [10.002, 50.002], name="Side Street", oneway="yes"),
    line([10.001, 49.999], [10.001, 50.001], name="Flyover"),
)
PLACES = {
    "sources": ("gates.csv", "name,lon,lat\nGate,10,50"),
    "targets": ("banks.csv", "name,lon,lat,value\nBank,10.003,50.0001,5"),
}


def post(service, files, kind="network", **query):
    return service.http.post(f"/v1/imports/{kind}", files=files, params=query)


def with_roads(**parts):
    return {"file": ("roads.geojson", json.dumps(ROADS))} | parts


def test_the_report_says_where_each_place_joined_and_what_was_joined(service):
    answer = post(service, with_roads(**PLACES), "auto").json()
    report = answer["report"]
    assert report["summary"] == [
        "4 streets between 6 junctions; 1 (25%) is one-way.",
        "The network is in 2 pieces, with 1 street outside the largest.",
        "Lines with no vertex in common were joined at 1 place, across gaps of up to 0.11 m.",
        "Lines cross without meeting at 1 place.",
        "An attacker can get to 1 of 1 target.",
    ]
    bank = report["places"][1]
    assert bank["text"] == 'Target "Bank" joins Main Street, 11 m away; an attacker can get there.'
    assert bank["joined"] == pytest.approx([10.003, 50], abs=1e-5)
    assert report["stray_edges"] == answer["groups"]["Flyover"]
    assert report["crossings"] == [pytest.approx({"x": 10.001, "y": 50})]


def test_the_report_may_be_a_map(service):
    response = post(service, with_roads(**PLACES), format="geojson")
    assert response.headers["content-type"] == "application/geo+json"
    features = response.json()["features"]
    kinds = [feature["properties"]["kind"] for feature in features]
    assert kinds == ["street"] * 4 + ["join", "crossing", "source", "link", "target", "link"]
    assert all(shapely.from_geojson(json.dumps(feature)) for feature in features)
    refused(post(service, {"file": ("a.csv", "from,to\na,b")}, format="geojson"), 422)


def test_a_game_is_checked_again_once_places_are_drawn(service):
    game = post(service, with_roads()).json()["game"]
    top, gate = {"x": 10.002, "y": 50.002, "name": "Top"}, game["edges"][0]["from"]
    game |= {"snap": "node", "sources": [top], "targets": [{"node": gate, "name": "Bank"}]}
    answer = service.http.post("/v1/imports/network?format=report", json=game).json()
    assert set(answer) == {"notes", "report"}
    assert answer["report"]["places"][1]["text"].endswith("no attacker can get there.")
    assert any("Bank" in warning for warning in answer["report"]["warnings"])


def test_a_shapefile_comes_in_loose_parts_beside_an_outside_and_prices(service):
    streets = towns.written("roads.shp", {"roads": towns.town()})
    city = towns.written("city.shp", {"city": [({"n": "1"}, shapely.box(139.702, 35, 140, 36))]})
    parts = [("file", part) for part in streets] + [("outside", part) for part in city]
    game = post(service, [*parts, ("costs", ("c.csv", "street,cost\nBack Lane,3"))]).json()["game"]
    assert len(game["edges"]) == 3
    assert game["sources"][0]["outside"]["type"] == "Polygon"
    assert game["costs"] == [{"id": "1", "cost": 3}]


def test_a_plan_is_read_against_the_game_beside_it(service):
    game = {"kind": "budget", "reach": [["tv", "ann", 0.1]], "costs": [["tv", 50]]}
    parts = {"file": ("game.json", json.dumps(game)), "plan": ("now.csv", "Channel,Spend\nTV,100")}
    answer = post(service, parts, "auto").json()
    assert (answer["plan"], answer["report"]) == ([{"probability": 1, "items": ["tv"] * 2}], None)


def test_a_clip_in_the_query_is_a_box_and_never_a_path(service, tmp_path):
    (tmp_path / "area.geojson").write_text(shapely.to_geojson(shapely.box(9, 49, 11, 51)))
    response = post(service, with_roads(), clip=str(tmp_path / "area.geojson"))
    refused(response, 422)
    assert "WEST,SOUTH,EAST,NORTH" in response.text
    assert len(post(service, with_roads(), clip="10.0025,49,11,51").json()["game"]["edges"]) == 1
