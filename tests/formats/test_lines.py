"""Lines as cities draw them: which meet, which are roads, and which way they run."""

import random

import networkx as nx
import pytest
import shapely

from tests.formats.files import file, layer, line, load, refusal, roads, said, warned

METRE = 1 / 111_195


def street(*points, **properties):
    """A line by its positions in metres, at the equator."""
    return line(*([x * METRE, y * METRE] for x, y in points), **properties)


def ring(*points, **properties):
    feature = street(*points, points[0], **properties)
    shape = {"type": "Polygon", "coordinates": [feature["geometry"]["coordinates"]]}
    return feature | {"geometry": shape}


def graph_of(imported):
    graph = nx.MultiGraph()
    graph.add_edges_from((edge["from"], edge["to"]) for edge in imported.game["edges"])
    return graph


def pieces(*features, **options):
    return nx.number_connected_components(graph_of(load(layer(*features), **options)))


MAIN = street((0, 0), (100, 0))


@pytest.mark.parametrize(
    ("others", "edges"),
    [
        ([street((100.3, 0.2), (200, 0))], 2),
        ([street((50, 0), (50, 80))], 3),
        ([street((50, 0.9), (50, 80))], 3),
        ([street((50, -0.5), (50, 80))], 3),
        ([street((50, 0.5), (0, 80)), street((50, 0.5), (100, 80))], 4),
        ([street((70, 0.1), (70, 80)), street((30, -0.1), (30, -80))], 5),
        ([street((100, 0.1), (100, 80)), street((100.1, -0.1), (100, -80))], 3),
        ([street((100, 0), (0, 0)), street((50, 0.1), (50, 80))], 3),
        ([street(*[(50, 0.5 + n / 4) for n in range(300)])], 3),
    ],
    ids=["ends", "touch", "short", "over", "fork", "two", "three", "drawn twice", "dense"],
)
def test_lines_that_nearly_meet_are_joined_and_counted(others, edges):
    imported = load(layer(MAIN, *others))
    assert nx.is_tree(graph_of(imported))
    assert len(imported.game["edges"]) == edges
    assert said(imported, f"across {len(imported.joins)} gap")
    assert pieces(MAIN, *others, tolerance=0) > 1


def test_a_wider_gap_gets_a_warning_and_joins_within_the_tolerance_given():
    side = street((50, 3), (50, 80))
    assert pieces(MAIN, side) == 2
    assert warned(load(layer(MAIN, side)), "the nearest by 3.0 m")
    assert pieces(MAIN, side, tolerance=2.9) == 2
    assert pieces(MAIN, side, tolerance=3.1) == 1


def test_the_tolerance_is_in_metres_whatever_the_maps_unit():
    lines = line([700000, 900000], [700300, 900000]), line([700302, 900000], [700600, 900000])
    assert pieces(*lines, crs="EPSG:2223") == 1  # Feet.
    assert pieces(*lines, crs="EPSG:32631") == 2


def test_a_short_street_is_not_taken_for_a_gap():
    imported = load(layer(MAIN, street((100, 0), (100.4, 0)), street((100.4, 0), (200, 0))))
    assert (len(imported.game["edges"]), imported.joins) == (3, [])


def test_a_line_may_meet_itself():
    lasso = street((0, 0), (100, 0), (100, 50), (50, 50), (50, 0.2))
    assert not nx.is_tree(graph_of(load(layer(lasso))))


@pytest.mark.parametrize(
    "tags", [{"bridge": "yes"}, {"TUNNEL": "T"}, {"layer": "-1"}, {"type": "Overpass"}]
)
def test_bridges_and_tunnels_stay_apart_but_join_at_their_ends(tags):
    crossing = street((50, -40), (50, 40), **tags)
    assert pieces(MAIN, crossing, join_crossings=True) == 2
    assert pieces(crossing, street((0, 0), (49.9, 0))) == 2
    halves = street((50, -40), (50, 0.1), **tags), street((50, 0.1), (50, 40), **tags)
    assert pieces(MAIN, *halves) == 2
    assert pieces(crossing, street((50, 40.2), (50, 90))) == 1


def test_ends_at_different_stated_levels_do_not_meet():
    ends = [((0, 0), (50, 0), 0, 0), ((50, 0), (100, 0), 0, 0)]
    ends += [((50, -40), (50, 0), 0, 1), ((50, 0), (50, 40), 1, 0)]
    assert pieces(*(street(a, b, F_ZLEV=f, T_ZLEV=t) for a, b, f, t in ends)) == 2


def test_lines_that_only_cross_get_a_warning_and_are_joined_on_request():
    grid = [street((-9, y), (209, y)) for y in (0, 100, 200)]
    grid += [street((x, -9), (x, 100), (x, 209)) for x in (0, 100, 200)]
    imported = load(layer(*grid))
    assert warned(imported, "at 9 places")
    assert warned(imported, "`join_crossings=true`")
    assert len(imported.crossings) == 9
    joined = graph_of(load(layer(*grid), join_crossings=True))
    assert sorted(dict(joined.degree).values()) == [1] * 12 + [4] * 9


@pytest.mark.parametrize("seed", range(10))
def test_joining_crossings_gives_the_edges_that_shapely_does(seed):
    rng = random.Random(seed)
    runs = [[(rng.uniform(0, 900), rng.uniform(0, 900)) for _ in "ab"] for _ in range(12)]
    expected = shapely.get_num_geometries(shapely.union_all(shapely.linestrings(runs)))
    game = load(layer(*(street(*run) for run in runs)), join_crossings=True, tolerance=0).game
    assert len(game["edges"]) == expected


@pytest.mark.parametrize("seed", range(10))
def test_a_grid_whose_ends_were_jittered_is_the_same_grid(seed):
    rng = random.Random(seed)
    grid = nx.grid_2d_graph(4, 4)
    lines = [
        street(*[[50 * n + rng.uniform(-0.3, 0.3) for n in end] for end in edge])
        for edge in grid.edges
    ]
    assert nx.is_isomorphic(graph_of(load(layer(*lines))), nx.MultiGraph(grid))


def test_a_tangle_is_refused_before_it_fills_the_memory():
    spokes = [street((-n, -3000), (n, 3000)) for n in range(1, 1500)]
    assert "too many lines lie over one another" in refusal(layer(*spokes))


CIRCUS = (100, 0), (120, -20), (140, 0), (120, 20)
EAST = street((140, 0), (240, 0))


@pytest.mark.parametrize("tags", [{"highway": "primary"}, {"name": "Circus"}])
def test_a_closed_way_saved_as_a_polygon_is_a_road(tags):
    assert pieces(MAIN, ring(*CIRCUS, **tags), EAST) == 1


@pytest.mark.parametrize("tags", [{"building": "yes"}, {"landuse": "grass"}, {"value": 3}])
def test_other_polygons_are_not(tags):
    assert pieces(MAIN, ring(*CIRCUS, **tags), EAST) == 2


def test_a_loop_stays_since_places_may_lie_on_it():
    game = load(layer(MAIN, street(*CIRCUS, CIRCUS[0], name="Crescent"))).game
    assert [edge.get("name") for edge in game["edges"]] == [None, "Crescent", "Crescent"]


@pytest.mark.parametrize(
    "tags",
    [
        {"waterway": "stream"},
        {"other_tags": '"barrier"=>"fence"'},
        {"railway": "rail"},
        {"power": "line"},
        {"boundary": "administrative"},
        {"highway": "proposed"},
        {"TYPE": "River"},
        {"fclass": "canal"},
    ],
)
def test_what_is_no_road_is_left_out_and_noted(tags):
    imported = load(layer(MAIN, street((0, 0), (50, 30), (100, 0), **tags)))
    assert len(imported.game["edges"]) == 1
    assert said(imported, "skipped 1 line as not roads")


@pytest.mark.parametrize(
    "tags",
    [
        {"highway": "primary", "railway": "tram"},
        {"ROUTE": "A1"},
        {"BOUNDARY": "Y"},
        {"LANDUSE": "Retail"},
    ],
)
def test_a_road_stays_whatever_runs_along_it(tags):
    assert len(load(layer(MAIN, street((0, 0), (50, 30), (100, 0), **tags))).game["edges"]) == 2


def test_a_line_with_no_highway_tag_is_a_road_unless_it_is_openstreetmaps_own():
    road = street((0, 0), (100, 0), highway="primary", osm_id=1)
    for tags, edges in (({"osm_id": 7}, 1), ({}, 2)):
        imported = load(layer(road, street((0, 0), (50, 30), (100, 0), **tags)))
        assert len(imported.game["edges"]) == edges
        assert said(imported, "with no highway tag")


def table_of_lines(*rows):
    text = "".join(f'{a},{b},{c},"LINESTRING ({wkt})"\n' for a, b, c, wkt in rows)
    return load("street,from,to,the_geom\n" + text)


SQUARE = "0 0,.002 0", "0 .002,.002 .002", "0 0,0 .002", ".002 0,.002 .002"


@pytest.mark.parametrize(
    "labels",
    [
        ["Main West East", "North West East", "West Main North", "East Main North"],
        ["a WEST EAST", "b WEST EAST", "c MAIN NORTH", "d MAIN NORTH"],
        ["a 100 198", "b 200 298", "c 1 99", "d 101 199"],
        ["a West -", "b West East", "c Main North", "d - -"],
    ],
    ids=["cross streets", "spelt otherwise", "addresses", "blanks"],
)
def test_geometry_decides_over_from_and_to_that_are_no_nodes(labels):
    imported = table_of_lines(
        *((*row.split(), wkt) for row, wkt in zip(labels, SQUARE, strict=True))
    )
    assert nx.is_isomorphic(graph_of(imported), nx.MultiGraph(nx.cycle_graph(4)))
    assert {node["id"] for node in imported.game["nodes"]} == {"n1", "n2", "n3", "n4"}


def test_node_ids_decide_where_they_tally_with_lines_that_are_drawn_loosely():
    imported = table_of_lines(("a", 1, 2, "0 0,.002 0"), ("b", 2, 3, ".004 0,.00205 0"))
    assert roads(imported) == ["1-2", "2-3"]


def ways(label, codes, **options):
    lines = [street((0, 99 * n), (50, 99 * n), **{label: code}) for n, code in enumerate(codes)]
    imported = load(layer(*lines), **options)
    edges = imported.game["edges"]
    found = ["-" if "directed" not in e else "<" if e["geometry"][0][0] else ">" for e in edges]
    return "".join(found), imported


@pytest.mark.parametrize(
    ("label", "codes"),
    [
        ("Direction", ["1", "-1", "0"]),
        ("DIRECTION", [1.0, -1.0, None]),
        ("ONE_WAY", ["FT", "TF", ""]),
        ("oneway", ["F", "T", "B"]),
        ("DIR_TRAVEL", ["F", "T", "B"]),
        ("direction", ["F", "T", None]),
        ("TrafDir", ["W", "A", "T"]),
        ("trafdir", ["FT", "TF", "TW"]),
        ("VERKEHR", ["FT", "TF", "B"]),
        ("Traffic flow direction", ["From-To", "To-From", "Both ways"]),
        ("dir", ["+", "-", "0"]),
        ("oneway_dir", ["One way", "One way (against)", "Two way"]),
    ],
)
def test_directions_in_the_spellings_of_city_data(label, codes):
    found, imported = ways(label, codes)
    assert found == "><-"
    assert not warned(imported, label)


@pytest.mark.parametrize("codes", [["NB", "SB", "X"], ["1", "2", "3"], ["N", "S", "E"]])
def test_a_direction_that_is_not_understood_is_a_warning_that_an_option_settles(codes):
    found, imported = ways("Direction", codes)
    assert found == "---"
    assert warned(imported, 'column "Direction" looks like a direction')
    assert (
        ways("Direction", codes, directions=f"{codes[0]}=forward,{codes[1]}=backward")[0] == "><-"
    )


def test_f_and_t_alone_may_be_false_and_true_so_a_warning_says_which_was_taken():
    found, imported = ways("ONEWAY", ["F", "T"])
    assert found == "->"
    assert warned(imported, "`directions=F=forward,T=backward`")
    assert ways("ONEWAY", ["F", "T"], directions="F=forward,T=backward")[0] == "><"
    assert ways("ONEWAY", ["F", "T", None])[0] == "><-"


def test_the_compass_point_of_an_address_is_no_direction():
    assert not warned(ways("PRE_DIR", ["N", "S"])[1], "PRE_DIR")


def test_a_second_column_may_turn_a_one_way_street_round():
    assert roads(load("from,to,oneway,dir\na,b,Y,FT\nc,b,Y,TF\nc,d,N,")) == ["a>b", "b>c", "c-d"]


def test_a_negative_cost_closes_a_direction_and_is_no_price():
    table = "source,target,cost,reverse_cost\na,b,5,5\nb,c,5,-1\nd,c,-1,5\nd,e,-1,-1\nd,f,1,1000000"
    imported = load(table)
    assert roads(imported) == ["a-b", "b>c", "c>d", "d>f"]
    assert "costs" not in imported.game
    assert said(imported, "skipped 1 row, from row 5")
    assert "costs" not in load("source,target,cost\na,b,5\nb,c,-1").game


def arcs(*edges):
    graph = nx.MultiDiGraph()
    graph.add_edges_from(edges)
    return nx.node_link_data(graph, edges="edges")


def test_osmnx_with_all_oneway_lists_a_two_way_street_once():
    tags = [{"oneway": "no"}, {"oneway": "yes"}, {"oneway": "-1"}, {}, {"junction": "roundabout"}]
    graph = arcs(*((n, n + 1, {"highway": "primary"} | own) for n, own in enumerate(tags)))
    assert roads(load(graph)) == ["0-1", "1>2", "2>3", "3-4", "4>5"]
    assert roads(load(graph, opposite_arcs="keep")) == roads(load(graph))


@pytest.mark.parametrize(
    ("there", "back", "expected"),
    [
        ({"geometry": "LINESTRING (0 0, .001 .001, .002 0)"}, {}, ["a>b", "b>a"]),
        ({"name": "Up", "oneway": True}, {"name": "Down", "oneway": True}, ["a>b", "b>a"]),
        ({"name": "Main NB"}, {"name": "Main SB"}, ["a-b"]),
        ({"geometry": "LINESTRING (0 0, .001 .00003, .002 0)"}, {}, ["a-b"]),
        (
            {"geometry": "LINESTRING (0 0, .001 .00003, .002 0)", "oneway": 1},
            {"oneway": 1},
            ["a>b", "b>a"],
        ),
    ],
)
def test_opposite_one_way_streets_on_different_lines_are_two_posts(there, back, expected):
    assert roads(load(arcs(("a", "b", there), ("b", "a", back)))) == expected


def test_a_clip_cuts_streets_at_its_border_and_keeps_their_direction():
    zigzag = street((0, 10), (100, 10), (100, 30), (0, 30), oneway="yes", id="z")
    box = [-METRE, -METRE, 60 * METRE, 60 * METRE]
    polygon = file(shapely.box(*box).__geo_interface__)
    for clip in (box, ",".join(f"{n:.9f}" for n in box), polygon):
        edges = load(layer(zigzag, street((500, 0), (600, 0), id="far")), clip=clip).game["edges"]
        drawn = {tuple(round(n / METRE) for at in e["geometry"] for n in at) for e in edges}
        assert drawn == {(0, 10, 60, 10), (60, 30, 0, 30)}
        assert {edge["id"] for edge in edges} == {"z#1", "z#2"}
    assert "the map's own box is 0,0," in refusal(layer(MAIN), clip="5,5,6,6")
    assert "WEST,SOUTH,EAST,NORTH" in refusal(layer(MAIN), clip="6,5,5,6")
