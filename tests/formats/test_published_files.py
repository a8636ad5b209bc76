"""Files as their authors published them import, and solve."""

import gzip
import json
import random
from collections import Counter

import networkx as nx
import pytest

import equator
from equator.formats import export, read
from tests.formats.files import rows, warned
from tests.reference import case, expected, shared_file


def data(name):
    return shared_file(f"data/{name}")


def ends(edge):
    if isinstance(edge, list):
        return (*sorted(edge), False)
    pair = edge["from"], edge["to"]
    return (*pair, True) if edge.get("directed") else (*sorted(pair), False)


@pytest.mark.parametrize(
    "name",
    [
        "chandler_az.graphml",
        "nyc_graph.graphml",
        "nairobi_roads.geojson",
        "downtown_denver_network.json",
        "gmns_lima",
        "gmns_arlington",
        "gmns_cambridge",
        "atlanta.graphml",
        "campolide_graph.graphml",
        "campinas.graphml",
        "Helsinki.osm.pbf",
        "West-Oakland.osm.bz2",
        "geodanet",
        "cambridge_centerlines.geojson.gz",
        "pathfinder_network.json",
        "manhattan_network.json",
    ],
)
def test_a_street_file_solves_and_its_checkpoints_are_on_its_map(name):
    # Manhattan lists each two-way street once, and has lost the tag that would say so.
    game = read(data(name), one_way="ignore" if name.startswith("manhattan") else None).game
    graph = nx.DiGraph()
    for edge in game["edges"]:
        graph.add_edge(edge["from"], edge["to"])
        if not edge.get("directed"):
            graph.add_edge(edge["to"], edge["from"])
    core = sorted(max(nx.strongly_connected_components(graph), key=len))
    assert len(core) > len(graph) / 2
    source, *targets = random.Random(0).sample(core, 4)
    where = next(node for node in game["nodes"] if node["id"] == source)
    game |= {"sources": [{"x": where["x"], "y": where["y"]}], "resources": 1}
    solution = equator.solve(game | {"targets": [[node, 10] for node in targets]})
    assert solution.value < solution.result.baseline == 10
    assert solution.gap <= 0.01
    features = export.marginals_geojson(solution.marginals(), export.edge_shapes(game))["features"]
    assert features
    assert all(feature["geometry"] for feature in features)


@pytest.fixture(scope="module")
def campinas():
    return read(data("campinas.graphml")).game


@pytest.mark.parametrize(
    "name", ["8-targets-k4", "20-targets-k10", "20-targets-k15", "50-targets-k25"]
)
def test_campinas_gives_the_reference_edges_and_value(campinas, name):
    reference = case(f"campinas-{name}")["game"]
    # The reference makes one street of two opposite one-way streets on different lines.
    ours, theirs = (Counter(map(ends, game["edges"])) for game in (campinas, reference))
    joined = theirs - ours
    assert joined.total() == 3
    assert ours - theirs == Counter(
        arc for a, b, _ in joined for arc in ((a, b, True), (b, a, True))
    )
    assert campinas["nodes"] == reference["nodes"]
    game = campinas | {field: reference[field] for field in ("sources", "targets", "resources")}
    best = expected(f"campinas-{name}")
    assert best["cut_bound"] - 1e-5 <= equator.solve(game).value <= best["best_known"] * 1.001


def test_nairobi_joins_at_inner_vertices():
    assert warned(read(data("nairobi_roads.geojson")), "falls into 14 pieces")
    assert warned(read(data("nairobi_roads.geojson"), tolerance=0), "falls into 15 pieces")


def test_cambridge_has_its_one_way_streets_one_way_and_in_their_direction():
    features = json.loads(gzip.decompress(data("cambridge_centerlines.geojson.gz").read_bytes()))
    edges = read(features, tolerance=0).game["edges"]
    by_line = {edge["id"]: edge for edge in edges}
    checked = Counter()
    for feature in features["features"]:
        edge = by_line.get(str(feature["id"]))
        way, line = feature["properties"].get("Direction"), feature["geometry"]["coordinates"]
        if edge and feature["geometry"]["type"] == "LineString":
            assert edge.get("directed", False) == (way in ("1", "-1"))
            assert (line.index(edge["geometry"][0]) > line.index(edge["geometry"][1])) == (
                way == "-1"
            )
            checked[way] += 1
    assert checked["1"] + checked["-1"] > 900


def test_denver_is_flagged_as_almost_all_one_way():
    assert warned(read(data("downtown_denver_network.json")), "`one_way=ignore`")


def test_new_york_lines_in_metres_meet_their_nodes_in_degrees():
    game = read(data("nyc_graph.graphml")).game
    nodes = {node["id"]: [node["x"], node["y"]] for node in game["nodes"]}
    for edge in game["edges"]:
        assert edge["geometry"][0] == pytest.approx(nodes[edge["from"]], abs=1e-6)


def test_net3_gives_the_reference_game():
    reference = case("water-net3")["game"]
    imported = read(data("Net3_ec.impact"))
    assert rows(imported, "impacts") == sorted(map(tuple, reference["impacts"]))
    assert imported.game["scenarios"] == reference["scenarios"]
    named = read(data("Net3_ec.impact"), data("Net3.nodemap")).game
    assert named["impacts"][0] == {"scenario": "1", "sensor": "15", "impact": 0}
    solution = equator.solve(named | {"resources": 5}, max_actions=1)
    assert solution.value == expected("water-net3")["optimum_one_action"]


def test_movie_ratings_keep_their_leading_zeros():
    options = {"columns": "customer=1,channel=2", "probability": 0.1}
    reach = read(data("ratings_100K.dat"), kind="budget", **options).game["reach"]
    assert len(reach) == 100_000
    assert reach[2] == {"channel": "0104257", "customer": "2", "probability": 0.1}
