import re

import pytest
import shapely

from equator.formats import read
from equator.formats.export import marginals_geojson
from equator.formats.export.maps import item_shapes
from equator.formats.export.posts import describe
from equator.formats.export.streets import streets_of
from tests.formats.export.town import TOWN
from tests.reference import shared_file

PIECE = {"id": "cd#1", "edge": "cd", "along": [0.5, 1]}
JUNCTION = {"id": "node:a", "node": "a"}


def post(entry, game=TOWN):
    return describe(game, [entry])[entry["id"]]


@pytest.mark.parametrize(
    ("entry", "label"),
    [
        ({"id": "cd"}, "Back Lane, between Oak Road and Elm Road"),
        ({"id": "am"}, "Main Street, between Oak Road and Elm Road, 60 m east of Oak Road"),
        ({"id": "mb"}, "Main Street, between Oak Road and Elm Road, 110 m west of Elm Road"),
        ({"id": "wa"}, "Main Street, 60 m west of Oak Road"),
        ({"id": "mp"}, "Unnamed street, 60 m south of Main Street"),
        (PIECE, "Back Lane, between Oak Road and Elm Road, 80 m west of Elm Road"),
        (JUNCTION, "Junction of Main Street and Oak Road"),
        ({"id": "node:m", "node": "m"}, "Junction on Main Street, between Oak Road and Elm Road"),
        ({"id": "node:q", "node": "q"}, "Junction 440 m south of Back Lane"),
        ({"id": "Square", "node": "a"}, "Square, junction of Main Street and Oak Road"),
    ],
)
def test_a_post_is_described_by_the_streets_around_it(entry, label):
    assert post(entry)["label"] == label


def test_a_position_lies_on_the_post():
    piece = post(PIECE)
    assert (piece["x"], piece["y"]) == pytest.approx((10.00325, -0.001))
    assert piece["position"] == "0.00100 S, 10.00325 E"
    assert (piece["name"], piece["cross_streets"]) == ("Back Lane", "Oak Road; Elm Road")


def test_a_line_that_is_stored_backward_is_still_cut_from_its_first_node():
    bent = {"from": "c", "to": "d", "id": "cd", "geometry": [[10.004, -0.001], [10.001, -0.001]]}
    assert post(PIECE, TOWN | {"edges": [bent]})["line"] == [(10.0025, -0.001), (10.004, -0.001)]


def test_the_two_carriageways_of_a_street_are_told_apart():
    ways = [["c", "d", "out", True, True, "Back Lane"], ["d", "c", "in", True, True, "Back Lane"]]
    posts = describe(TOWN | {"edges": TOWN["edges"][:6] + ways}, [{"id": "out"}, {"id": "in"}])
    assert [each["label"].partition(",")[0] for each in posts.values()] == [
        "Back Lane (eastbound)",
        "Back Lane (westbound)",
    ]


def test_without_coordinates_names_are_used_and_no_distance_is_made_up():
    bare = TOWN | {"nodes": []}
    assert post({"id": "pq"}, bare)["label"] == "Unnamed street, near Main Street"
    posts = describe(bare, [{"id": "am"}, {"id": "mb"}])
    assert posts["am"]["label"] == "Main Street, between Oak Road and Elm Road (id am)"
    assert posts["am"]["position"] is None


def test_a_projected_map_gives_degrees():
    game = {"kind": "network", "edges": [["a", "b"]], "crs": "EPSG:32631"}
    game["nodes"] = [["a", 499900, 0], ["b", 500100, 0]]
    assert post({"id": "0"}, game)["position"] == "0.00000 N, 3.00000 E"


def test_geojson_has_a_point_for_a_junction_and_a_piece_its_own_line():
    entries = [JUNCTION, PIECE]
    features = marginals_geojson(entries, item_shapes(TOWN, entries))["features"]
    assert [feature["geometry"] for feature in features] == [
        {"type": "Point", "coordinates": (10.001, 0)},
        {"type": "LineString", "coordinates": [(10.0025, -0.001), (10.004, -0.001)]},
    ]


def test_every_street_of_a_real_city_can_be_found_without_its_node_ids():
    game = read(shared_file("data/campinas.graphml")).game
    streets = streets_of(game)
    posts = describe(game, [{"id": street.id} for street in streets[::7]])
    assert len(posts) > 400
    for each in posts.values():
        assert not re.search(r"\d{7}", each["label"])
        assert each["cross_streets"].split("; ")[0] in each["label"]
        here = shapely.Point(each["x"], each["y"])
        assert shapely.LineString(each["line"]).distance(here) < 1e-6


def test_a_lay_by_is_placed_from_its_corner_and_not_from_the_street_beside_it():
    bend = [[10.002, 0], [10.002, 0.0001], [10.004, 0.0001], [10.004, 0]]
    main = [edge for edge in TOWN["edges"] if edge["name"] == "Main Street"]
    game = TOWN | {"edges": [*main, {"from": "m", "to": "b", "id": "lay-by", "geometry": bend}]}
    assert post({"id": "lay-by"}, game)["label"].endswith(" of its corner with Main Street")


def test_on_a_map_with_no_names_a_position_stands_in_for_serial_numbers():
    game = {"kind": "network", "edges": [[7, 8], ["gate", 8]]}
    game["nodes"] = [[7, 10, 1], [8, 10, 3], ["gate", 9, 3]]
    assert post({"id": "0"}, game)["label"] == "Unnamed street at 2.00000 N, 10.00000 E (edge 0)"
    assert post({"id": "1"}, game)["label"] == "gate to 8 (edge 1)"
