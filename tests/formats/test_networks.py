"""Each network format, on a file written here."""

import io

import networkx as nx
import pandas as pd
import pytest

from equator.formats import read
from tests.formats.files import (
    archive,
    file,
    layer,
    line,
    load,
    point,
    refusal,
    roads,
    said,
    warned,
)


def graphml(body, default="directed", keys="", head='<?xml version="1.0" encoding="utf-8"?>'):
    return f"""{head}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{keys}
        <graph edgedefault="{default}">{body}</graph></graphml>"""


def saved(graph):
    out = io.BytesIO()
    nx.write_graphml(graph, out)
    return out.getvalue()


@pytest.fixture
def streets():
    """As OSMnx has it: a street, a crescent beside it, a one-way lane, a loop and a lone node."""
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for node, x, y in [(1, 0, 50), (2, 0.002, 50), (3, 0.002, 50.001), (9, 1, 51)]:
        graph.add_node(node, x=str(x), y=str(y))
    bend = "LINESTRING (0 50, 0.001 49.999, 0.002 50)"
    back = "LINESTRING (0.002 50, 0.001 49.999, 0 50)"
    graph.add_edge(1, 2, name="Rua São João", oneway="False")
    graph.add_edge(1, 2, name="['Crescent', 'Bow']", oneway="False", geometry=bend)
    graph.add_edge(2, 1, name="['Bow', 'Crescent']", oneway="False", geometry=back)
    graph.add_edge(2, 1, name="Rua São João", oneway="False")
    graph.add_edge(2, 3, name="Lane", oneway="True")
    graph.add_edge(3, 3, oneway="True")
    return graph


FORMS = {
    "graph": lambda graph: [graph],
    "graphml": lambda graph: [saved(graph)],
    "graphml in utf-16": lambda graph: [saved(graph).decode().encode("utf-16")],
    "graphml in latin-1": lambda graph: [
        saved(graph).decode().replace("utf-8", "ISO-8859-1").encode("latin-1")
    ],
    "links": lambda graph: [file(nx.node_link_data(graph, edges="links"))],
    "edges": lambda graph: [file(nx.node_link_data(graph, edges="edges"))],
}


@pytest.mark.parametrize("form", FORMS)
def test_a_street_graph_keeps_its_roads_names_and_shapes(streets, form):
    imported = read(*FORMS[form](streets))
    bend = [[0, 50], [0.001, 49.999], [0.002, 50]]
    assert imported.game == {
        "kind": "network",
        "crs": "EPSG:4326",
        "snap": "street",
        "edges": [
            {"id": "0", "from": "1", "to": "2", "name": "Rua São João"},
            {"id": "1", "from": "1", "to": "2", "name": "Bow / Crescent", "geometry": bend},
            {"id": "2", "from": "2", "to": "3", "name": "Lane", "directed": True},
        ],
        "nodes": [
            {"id": "1", "x": 0, "y": 50},
            {"id": "2", "x": 0.002, "y": 50},
            {"id": "3", "x": 0.002, "y": 50.001},
        ],
    }
    for words in ("merged 2 pairs", "skipped 1 loop", "1 node in no edge", "1 parallel road"):
        assert said(imported, words)


def test_the_tables_of_a_street_graph_give_the_same_edges(streets):
    edges = nx.to_pandas_edgelist(streets, "u", "v")
    nodes = pd.DataFrame.from_dict(dict(streets.nodes), orient="index").rename_axis("osmid")
    expected = read(streets).game
    for tables in ([edges, nodes], [nodes.to_csv().encode(), edges.to_csv().encode()]):
        assert read(*tables, crs="EPSG:4326").game == expected


def test_options_ignore_one_way_streets_or_keep_every_arc(streets):
    assert roads(read(streets, one_way="ignore")) == ["1-2", "1-2", "2-3"]
    assert roads(read(streets, opposite_arcs="keep")) == ["1>2", "1>2", "2>1", "2>1", "2>3"]


def test_an_undirected_graph_stays_so_unless_asked():
    graph = nx.MultiGraph()
    graph.add_edge("a", "b", oneway=True, **{"from": "b", "to": "a"})
    graph.add_edge("b", "a", oneway=False)
    imported = load(saved(graph))
    assert roads(imported) == ["a-b", "a-b"]
    assert said(imported, "1 edge tagged as one-way")
    assert roads(load(saved(graph), directed=True)) == ["b>a", "a-b"]


def test_projected_coordinates_become_longitude_and_latitude():
    # UTM zone 31 has its central meridian, 3 degrees east, at an easting of 500 km.
    graph = nx.Graph(crs="EPSG:32631")
    graph.add_nodes_from([("a", {"x": 500000, "y": 0}), ("b", {"x": 500000, "y": 1105.3})])
    graph.add_edge("a", "b", geometry="LINESTRING (500000 1105.3, 500000 0)")
    game = read(graph, targets=file("x,y,value\n500000,1105.3,4")).game
    assert game["nodes"][1] == {"id": "b", "x": 3, "y": pytest.approx(0.01, abs=1e-6)}
    assert game["edges"][0]["geometry"] == [[3, 0], [3, game["nodes"][1]["y"]]]
    assert game["targets"] == [{"x": 3, "y": game["nodes"][1]["y"], "value": 4}]


def test_graphml_defaults_mixed_edges_and_nested_graphs():
    keys = """<key id="k" for="edge" attr.name="protectable"><default>false</default></key>
        <key id="r" for="node" attr.name="role"/><key id="v" for="node" attr.name="value"/>"""
    body = """<edge id="e1" source="a" target="b" directed="true"/>
        <node id="a"><data key="r">source</data></node>
        <node id="group"><graph edgedefault="directed"><node id="b"/>
            <node id="c"><data key="r">Target</data><data key="v">7</data></node>
            <edge id="e2" source="b" target="c"><data key="k">true</data></edge></graph></node>
        <edge id="e3" source="c" target="a"/>"""
    imported = load(graphml(body, "undirected", keys))
    assert roads(imported) == ["a>b", "b>c", "c-a"]
    edges = imported.game["edges"]
    assert {e["id"]: e.get("protectable", True) for e in edges} == {"e1": 0, "e2": 1, "e3": 0}
    assert imported.game["sources"] == ["a"]
    assert imported.game["targets"] == [{"node": "c", "value": 7}]


def test_yed_labels_name_the_nodes():
    shape = """<node id="n{0}"><data key="d"><y:ShapeNode xmlns:y="http://www.yworks.com/xml/graphml">
        <y:Geometry x="{0}00" y="10" width="30" height="30"/><y:NodeLabel>{1}</y:NodeLabel>
        </y:ShapeNode></data></node>"""
    body = shape.format(1, "Gate") + shape.format(2, "Bank") + '<edge source="n1" target="n2"/>'
    game = load(graphml(body), sources=["Gate"], targets={"Bank": 5}).game
    assert game["nodes"][0] == {"id": "n1", "x": 115, "y": -25, "name": "Gate"}
    assert (game["sources"], game["targets"]) == (["n1"], [{"node": "n2", "value": 5}])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("external", [False, True])
def test_xml_entities_are_never_expanded(tmp_path, encoding, external):
    (tmp_path / "private.txt").write_text("words")
    entity = f'SYSTEM "{(tmp_path / "private.txt").as_uri()}"' if external else '"words"'
    text = graphml(
        '<edge source="a" target="b">&e;</edge>', head=f"<!DOCTYPE g [<!ENTITY e {entity}>]>"
    )
    assert "entities, which are never expanded" in refusal(text.encode(encoding))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (graphml('<edge source="a"/>'), 'edge 1: "target" is missing'),
        (graphml('<edge source="a" target="b"/>')[:-12], "cut short"),
        (graphml("<hyperedge/>"), "hyperedge"),
        (graphml('<node id="a"/>'), "no roads"),
        ('<gpx version="1.1"/>', "<gpx>, not GraphML"),
        ({"nodes": [], "links": [{"source": 1}]}, "link 1"),
        (layer(line([0, 0], ["east", 1])), "feature 1"),
        (layer(), "no lines and no points"),
        ("<NUMBER OF NODES> 2\n<END OF METADATA>\n1 x 3;", "line 3"),
        ("from,to,directed\na,b,perhaps", 'row 2, column "directed": "perhaps" is neither'),
        ("Von,Nach\na,b\nb,c", "`columns=from=NAME,to=NAME`"),
        (b"\0\0\x27\x0a" + bytes(40), "shapefile"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_a_broken_network_is_refused_with_the_cause(content, words):
    assert words in refusal(content, kind="network")


def test_node_link_may_name_nodes_by_position_or_by_tuple():
    d3 = {"nodes": [{"name": "gate"}, {"name": "bank"}], "links": [{"source": 1, "target": 0}]}
    assert roads(load(d3)) == ["bank-gate"]
    grid = nx.grid_2d_graph(2, 1)
    nx.set_node_attributes(grid, {node: node for node in grid}, "pos")
    imported = load(nx.node_link_data(grid, edges="edges"))
    assert imported.game == read(grid).game
    assert imported.game["nodes"][1] == {"id": "(1, 0)", "x": 1, "y": 0}


def test_lines_join_at_shared_vertices_and_not_where_they_cross():
    imported = load(
        layer(
            {**line([0, 0], [1, 0], [2, 0], [3, 0, 12.5], name="High Street"), "id": "way/1"},
            {**line([2, -1], [2, 0], [2, 0], [2, 1], oneway="-1"), "id": "way/2"},
            {**line([0.5, -1], [0.5, 1], name="Flyover"), "id": "way/3"},
            point(2, 0, highway="traffic_signals"),
            {"type": "Feature", "properties": None, "geometry": None},
        )
    )
    assert {e["id"]: (e["geometry"], "directed" in e) for e in imported.game["edges"]} == {
        "way/1#1": ([[0, 0], [1, 0], [2, 0]], False),
        "way/1#2": ([[2, 0], [3, 0]], False),
        "way/2#1": ([[2, 1], [2, 0]], True),
        "way/2#2": ([[2, 0], [2, -1]], True),
        "way/3": ([[0.5, -1], [0.5, 1]], False),
    }
    assert imported.game["edges"][1]["name"] == "High Street"
    assert "targets" not in imported.game
    assert said(imported, "skipped 1 point")
    assert warned(imported, "skipped 1 empty feature, from feature 5")
    assert warned(imported, "falls into 2 pieces")


def test_a_street_drawn_in_each_direction_is_one_edge_between_its_own_nodes():
    shape = [[0, 0], [1, 1], [2, 1], [3, 0]]
    imported = load(
        layer(
            line(*shape, u=11, v=12, oneway=False),
            line(*shape[::-1], u=12, v=11, oneway=False),
            line([0, 0], [3, 0], u=11, v=12, oneway=True),
        )
    )
    assert roads(imported) == ["11-12", "11>12"]
    assert imported.game["edges"][0]["geometry"] == shape


@pytest.mark.parametrize(
    ("tags", "road"),
    [
        ({"ONEWAY": "yes"}, "n1>n2"),
        ({"oneway": "FT"}, "n1>n2"),
        ({"oneway": "reversible"}, "n1-n2"),
        ({"oneway": None}, "n1-n2"),
        ({"junction": "roundabout"}, "n1>n2"),
        ({"junction": "roundabout", "oneway": "no"}, "n1-n2"),
        ({"other_tags": '"lanes"=>"2","oneway"=>"yes"'}, "n1>n2"),
        ({"tags": {"oneway": "yes"}}, "n1>n2"),
    ],
)
def test_one_way_tags(tags, road):
    assert roads(load(layer(line([0, 0], [1, 0], **tags)))) == [road]


def test_a_qgis_layer_in_metres_with_multiline_strings():
    parts = [[[500000, 0], [500100, 0]], [[500100, 0], [500100, 100]]]
    feature = {"type": "Feature", "geometry": {"type": "MultiLineString", "coordinates": parts}}
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32631"}}
    imported = load(layer(feature, crs=crs))
    assert roads(imported) == ["n1-n2", "n2-n3"]
    assert imported.game["nodes"][0] == {"id": "n1", "x": 3, "y": 0}
    assert "crs" not in load(layer(feature)).game
    assert load(layer(feature), crs="EPSG:32631").game == imported.game


def test_a_table_of_wkt_lines_joins_as_geojson_does():
    text = 'WKT,name\n"LINESTRING Z (0 0 5,1 0 5,2 0 5)",A\n"MULTILINESTRING ((1 0,1 1))",B'
    assert roads(load(text, kind="network")) == ["n1-n2", "n2-n3", "n2-n4"]


@pytest.mark.parametrize(
    "text",
    [
        "from,to\n01,b\nb,c",
        "Source;Target;Length\n01;b;1,5\nb;c;2",
        "u\tv\tkey\n01\tb\t0\nb\tc\t0",
        "Streets\n\n From Node , To Node\n01,b\n\nb,c\n",
        "01,b\nb,c",
        "Name,Road network\nDate,1 May\n\nfrom,to\n01,b\nb,c",
        "01 b {}\nb c {'weight': 3}",
        "# A graph\n# FromNodeId\tToNodeId\n01\tb\nb\tc",
        "from,to,oneway\n01,b,no\nb,01,no\nb,c,",
    ],
)
def test_edge_tables(text):
    assert roads(load(text, kind="network")) == ["01-b", "b-c"]


def test_rows_without_a_direction_are_two_way_unless_most_have_an_opposite():
    once, both = "from,to\na,b\nb,c\na,b", "from,to\na,b\nb,a\nb,c"
    assert roads(load(once)) == ["a-b", "b-c", "a-b"]
    assert said(load(once), "took each as a two-way road")
    assert roads(load(once, directed=True)) == ["a>b", "b>c", "a>b"]
    assert roads(load(both)) == ["a-b", "b>c"]
    assert said(load(both), "took each to run one way")
    assert roads(load(both, directed=False)) == ["a-b", "b-c"]


@pytest.mark.parametrize(
    "text",
    [
        "Source,Target,Type\na,b,Undirected\nb,c,Directed",
        "a_node,b_node,direction\na,b,0\nc,b,-1",
        "from,to,Direction\na,b,Two-way\nb,c,One-way",
        "from,to,two_way\na,b,yes\nb,c,no",
        "from,to,ONEWAY\na,b,B\nc,b,T",
        "road_link_id,from_node_id,to_node_id\n1,a,b\n2,b,a\n3,b,c",
    ],
)
def test_a_table_may_give_directions_in_many_ways(text):
    assert roads(load(text)) == ["a-b", "b>c"]


def test_nodes_named_like_columns_are_not_taken_for_a_header():
    assert roads(load("a,b\nb,c", kind="network")) == ["a-b", "b-c"]
    assert roads(load("b,a\nb,c", kind="network")) == ["b-a", "b-c"]
    assert roads(load("s,u\nu,v\nv,t", kind="network")) == ["s-u", "u-v", "v-t"]
    assert roads(load("A,B,DIST\n1,2,0.5", kind="network")) == ["1-2"]


def test_an_adjacency_matrix_is_not_taken_for_rows_of_edges():
    assert roads(load(",a,b,c\na,0,1,0\nb,1,0,2.5\nc,0,,0", kind="network")) == ["a-b", "b>c"]


def test_a_node_table_alone_gives_nodes():
    game = load("node_id,x_coord,y_coord\n1,2,3", kind="network").game
    assert game == {"kind": "network", "nodes": [{"id": "1", "x": 2, "y": 3}]}


def test_columns_may_be_named_and_may_place_the_ends():
    text = "Von,Nach,Strasse,from_lon,from_lat,to_lon,to_lat\na,b,Ring,8,50,8.1,50"
    game = load(text, columns="from=Von,to=Nach,name=Strasse").game
    assert game["edges"] == [{"id": "0", "from": "a", "to": "b", "name": "Ring"}]
    assert game["nodes"][1] == {"id": "b", "x": 8.1, "y": 50}


GMNS = {
    "link.csv": "link_id,from_node_id,to_node_id,directed,geometry_id,dir_flag\r\n"
    "1 2,1,2,,g,-1\r\n2 1,2,1,,g,1\r\nramp,2,3,TRUE,,\r\nwalk,3,1,0,,0\r\npath,1,3,false,,0\r\n",
    "node.csv": "node_id,name,x_coord,y_coord\n1,Gate,500000,0\n2,,500100,0\n3,,500100,100\n",
    "geometry.csv": 'geometry_id,geometry\ng,"LINESTRING(500100 0,500050 9,500000 0)"\n',
    "config.csv": "dataset_name,crs\nTown,32631\n",
    "movement.csv": "mvmt_id,node_id,ib_link_id,ob_link_id,type\n1,2,1 2,ramp,left\n",
}


def test_gmns_as_files_a_folder_or_a_zip(tmp_path):
    for name, text in GMNS.items():
        (tmp_path / name).write_bytes(text.encode())
    imported = read(tmp_path)
    assert roads(imported) == ["1-2", "2>3", "3-1", "1-3"]
    assert [edge["id"] for edge in imported.game["edges"]] == ["1 2", "ramp", "walk", "path"]
    assert imported.game["nodes"][0] == {"id": "1", "x": 3, "y": 0, "name": "Gate"}
    assert imported.game["edges"][0]["geometry"][0] == [3, 0]
    assert said(imported, "movement.csv")
    assert load(archive(GMNS)).game == imported.game
    assert read(*sorted(tmp_path.iterdir(), reverse=True)).game == imported.game


TNTP = """<NUMBER OF ZONES> 2\t\t
<NUMBER OF NODES> 4
<FIRST THRU NODE> 3
<NUMBER OF LINKS> 5
<ORIGINAL HEADER>~ Init node Term node ;
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\t;
\t1\t3\t900.5\t;
\t3\t1\t900.5\t;
3 4 100;
4 2 100 ; ~ a comment
2 3 100 ;
"""


def test_tntp_zones_carry_no_through_traffic():
    nodes = "Node\tX\tY\t;\n1\t10\t10\t;\n2\t20\t10\t;\n3\t20\t20\t;\n4\t30\t20\t;\n"
    trips = "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 5\n<END OF METADATA>\nOrigin 1\n2 : 5.0;"
    flows = "From\tTo\tVolume\n1\t3\t5"
    names = ["a_net.tntp", "a_node.tntp", "a_trips.tntp", "a_flow.tntp"]
    imported = load(archive(dict(zip(names, [TNTP, nodes, trips, flows], strict=True))))
    assert roads(imported) == ["1-3", "3>4", "4>2", "2>3"]
    found = {node["id"]: (node["x"], node.get("through", True)) for node in imported.game["nodes"]}
    assert found == {"1": (10, False), "2": (20, False), "3": (20, True), "4": (30, True)}
    assert warned(load(TNTP.removesuffix("2 3 100 ;\n")), "promises 5 links, but there are 4")


def test_a_network_that_most_nodes_cannot_cross_gets_a_warning():
    chain = "from,to,oneway\n" + "".join(f"{n},{n + 1},yes\n" for n in range(9))
    assert warned(load(chain), "most nodes cannot reach")
    assert not warned(load(chain, one_way="ignore"), "")


def test_two_networks_are_refused():
    message = refusal(file(TNTP, "a.tntp"), file("from,to\na,b", "b.csv"))
    assert '"a.tntp", "b.csv" each hold a network' in message
