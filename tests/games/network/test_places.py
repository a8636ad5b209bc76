"""Places given by their position. Maps are drawn in metres, and then put in each system."""

import subprocess
import sys

import pyproj
import pytest
import shapely

import equator
from equator.games.network.survey import survey

GROUND = "+proj=aeqd +lon_0={} +lat_0=60.17"
# Degrees, degrees across the 180th meridian, Web Mercator, and feet.
SYSTEMS = [
    (24.9, None),
    (179.999, None),
    (24.9, "EPSG:3857"),
    (24.9, "+proj=utm +zone=35 +units=ft"),
]
NODES = {"gate": (0, 0), "end": (400, 0), "lane": (200, 150), "mews": (200, -60)}
STREETS = [
    {"from": "gate", "to": "end", "id": "main", "name": "Main Street"},
    {"from": "gate", "to": "lane"},
    {"from": "lane", "to": "end"},
    {"from": "gate", "to": "mews"},
]
BANK = {"x": 200, "y": -2, "value": 12, "name": "Bank"}


def town(system=SYSTEMS[0], nodes=NODES, **fields):
    move = pyproj.Transformer.from_crs(GROUND.format(system[0]), system[1] or 4326, always_xy=True)

    def placed(row):
        if not isinstance(row, dict):
            return row
        row = dict(row)
        if "x" in row:
            row["x"], row["y"] = move.transform(row["x"], row["y"])
        if "geometry" in row:
            row["geometry"] = [list(move.transform(*point)) for point in row["geometry"]]
        for key in {"area", "outside"} & set(row):
            moved = shapely.transform(row[key], move.transform, interleaved=False)
            row[key] = shapely.geometry.mapping(moved)
        return row

    game = {"edges": STREETS, "sources": ["gate"], "targets": [BANK], "resources": 1} | fields
    game["nodes"] = [{"id": name, "x": x, "y": y} for name, (x, y) in nodes.items()]
    rows = {key: list(map(placed, game[key])) for key in ("nodes", "edges", "sources", "targets")}
    return {"kind": "network", "snap": "street", "crs": system[1]} | game | rows


def pieces(game, street="main"):
    entries = equator.solve(game).marginals(dense=True)
    return [share for entry in entries if entry.get("edge") == street for share in entry["along"]]


def joins(game):
    return [place["edge"] for place in survey(game)["places"]]


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_place_in_the_middle_of_a_block_is_reached_from_both_ends(system):
    solution = equator.solve(town(system))
    assert solution.value == pytest.approx(6)
    assert solution.warnings == ['targets/0 ("Bank") was snapped to street "Main Street", 2 m away']
    assert solution.worst_case["target_name"] == solution.worst_case["targets"][0]["name"] == "Bank"
    assert solution.worst_case["streets"] == ["Main Street"]
    assert pieces(town(system)) == pytest.approx([0, 0.5, 0.5, 1], abs=1e-3)


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_radius_and_beyond_are_metres_on_the_ground(system):
    game = town(system, targets=[{"x": 200, "y": -30, "radius": 50}], sources=[{"beyond": 80}])
    inner, outer = 40 / 400, (130**2 - 30**2) ** 0.5 / 400
    shares = [0.5 - outer, 0.5 - inner, 0.5 + inner, 0.5 + outer]
    assert pieces(game)[1:-1:2] == pytest.approx(shares, abs=2e-3)


def test_a_radius_too_small_to_draw_leaves_a_target_where_it_is():
    game = town(targets=[{"x": 200, "y": 0, "radius": 1e-300}], sources=[{"beyond": 80}])
    solution = equator.solve(game)
    assert (solution.baseline, solution.alerts) == (1, [])


def test_a_share_is_measured_from_the_tail_whichever_way_the_geometry_runs():
    line = [(400, 0), (100, 0), (0, 0)]
    game = town(edges=[STREETS[0] | {"geometry": line}], targets=[BANK | {"x": 100}])
    assert pieces(game) == pytest.approx([0, 0.25, 0.25, 1], abs=1e-3)


def test_snapping_to_a_node_warns_of_a_dead_end():
    solution = equator.solve(town(snap="node"))
    assert solution.value == 0
    assert 'dead end, and street "Main Street" passes 2 m away' in solution.warnings[0]


ISLAND = {
    "nodes": NODES | {"a": (190, -5), "b": (210, -5)},
    "edges": [*STREETS, {"from": "a", "to": "b"}],
    "targets": [BANK | {"x": 205, "y": -6}],
}


def test_no_place_joins_an_island():
    assert joins(town(**ISLAND, sources=[{"x": 0, "y": 1}]))[1] == "main"
    game = town(**ISLAND | {"targets": [{"x": 200, "y": 150}]}, sources=[{"x": 205, "y": -6}])
    assert joins(game)[0] == "main"
    assert "leads to no target is nearer" in survey(game)["warnings"][0]


def test_a_target_left_on_an_island_is_an_alert_with_its_name_and_the_cause():
    solution = equator.solve(town(**ISLAND, snap="node"))
    assert solution.value == 0
    assert (
        'to target "Bank", so nothing is at stake there; it is on a piece' in solution.warnings[0]
    )
    assert "piece which joins nothing else" in solution.warnings[1]


def test_each_place_joins_the_carriageway_that_runs_its_way():
    nodes = NODES | {"in": (-500, 10), "out": (-500, -10)}
    ways = [["in", "gate", "inbound", True], ["gate", "out", "outbound", True]]
    near_outbound, near_inbound = {"x": -400, "y": -9}, {"x": -450, "y": 10}
    game = town(nodes=nodes, edges=STREETS + ways, sources=[near_outbound])
    assert joins(game) == ["inbound", "main"]
    # Downstream of the source the same carriageway will do, but not upstream.
    targets = [BANK, near_inbound, {"x": -300, "y": 7}]
    game = town(nodes=nodes, edges=STREETS + ways, sources=[near_outbound], targets=targets)
    assert joins(game) == ["inbound", "main", "outbound", "inbound"]


def test_two_towns_keep_their_own_places():
    far = {"c": (0, 900), "d": (400, 900)}
    places = [{"x": 10, "y": 1}, {"x": 10, "y": 901}], [BANK, BANK | {"y": 899}]
    edges = [*STREETS, ["c", "d", "far"]]
    game = town(nodes=NODES | far, edges=edges, sources=places[0], targets=places[1])
    assert joins(game) == ["main", "far", "main", "far"]


def test_a_two_way_street_given_as_two_edges_is_joined_on_both():
    edges = [{**street, "directed": True} for street in STREETS] + [["end", "gate", "back", True]]
    assert equator.solve(town(edges=edges)).value == pytest.approx(6)


def test_a_street_that_passes_through_an_area_leads_into_it():
    target = {"area": shapely.box(150, -10, 250, 200), "value": 12}
    assert equator.solve(town(targets=[target])).value == pytest.approx(6)
    assert pieces(town(targets=[target]))[1:-1:2] == pytest.approx([0.375, 0.625], abs=1e-3)


def test_a_line_along_a_street_is_all_of_that_street():
    game = town(targets=[{"area": shapely.LineString([(100, 0), (400, 0)]), "value": 12}])
    assert pieces(game) == pytest.approx([0, 0.25, 0.25, 1], abs=2e-3)


def test_a_building_that_touches_no_street_joins_the_nearest():
    place = survey(town(targets=[{"area": shapely.box(290, -30, 310, -8)}]))["places"][1]
    assert (place["street"], round(place["metres"]), place["reachable"]) == ("Main Street", 8, True)


def test_an_attacker_from_outside_comes_by_every_street_across_the_border():
    game = town(sources=[{"outside": shapely.box(100, -20, 300, 20)}])
    assert equator.solve(game).value == pytest.approx(6)
    assert pieces(game)[1:-1:2] == pytest.approx([0.25, 0.5, 0.75], abs=1e-3)


def test_a_source_inside_a_target_is_an_alert():
    target = {"area": shapely.box(150, -10, 250, 10), "value": 12, "name": "Square"}
    solution = equator.solve(town(sources=[{"x": 200, "y": 1}], targets=[target]))
    assert solution.value == 12
    assert solution.warnings[0].startswith('an attacker starts at target "Square"')


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"sources": [{"beyond": 5000}]}, "sources/0/beyond: no street lies that far"),
        ({"sources": [{"outside": shapely.box(-900, -900, 900, 900)}]}, "no street lies outside"),
        ({"sources": [{"outside": shapely.box(900, 900, 990, 990)}]}, "no street lies inside"),
        ({"sources": [{"outside": shapely.LineString([(0, 0), (9, 9)])}]}, "give a polygon"),
        ({"targets": [{"node": "end", "nodes": ["gate"]}]}, 'give "node" or "nodes", not both'),
        ({"targets": [{"nodes": ["end", "lame"]}]}, 'nodes/1: "lame" is in no edge; did you'),
        ({"targets": [{"beyond": 5}]}, "beyond"),
        ({"junctions": ["end", "end"]}, "junctions/1/node"),
        ({"junctions": [["end", "main"]]}, 'junctions/0/id: the id "main" is already'),
    ],
)
def test_a_place_that_means_nothing_is_refused(change, words):
    with pytest.raises(equator.InvalidInput, match=words):
        equator.solve(town(**change))


@pytest.mark.parametrize("coordinates", [[], [[]], [[[0, 0], [1]]], [["a", "b"]], [None], [3, 4]])
def test_coordinates_that_are_no_polygon_are_refused(coordinates):
    game = town() | {"targets": [{"area": {"type": "Polygon", "coordinates": coordinates}}]}
    with pytest.raises(equator.InvalidInput, match="targets/0/area"):
        equator.solve(game)


def test_a_survey_needs_only_the_streets():
    found = survey({key: town(**ISLAND)[key] for key in ("nodes", "edges", "targets", "snap")})
    assert (found["nodes"], found["edges"], found["pieces"]) == (6, 5, 2)
    assert (found["stray_edges"], found["places"][0]["reachable"]) == (["4"], None)


def test_a_game_by_node_ids_loads_no_geometry():
    code = (
        "import sys; from equator.job import parse_job;"
        "parse_job({'game': dict(kind='network', edges=[[0, 1]], sources=[0], targets=[1],"
        " resources=1)}); sys.exit(bool({'shapely', 'pyproj', 'scipy.spatial'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
