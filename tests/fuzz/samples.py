"""Sound inputs for every parser, to be damaged."""

import json
from itertools import islice
from pathlib import Path

import shapely

import equator
from equator.formats import File
from tests import ruled_games
from tests.formats import test_networks, test_pairs, test_plans, test_rules, test_tables, towns
from tests.formats.files import file, layer, line, point

EXAMPLES = Path(__file__).parents[2] / "examples" / "files"
KINDS = ("network", "budget", "coverage", "impact")

_AREA = shapely.box(139.705, 35.689, 139.707, 35.691)
_POLYGON = {"type": "Feature", "properties": {"value": 3}, "geometry": _AREA.__geo_interface__}
_LINES = layer(
    line([0, 0], [0.001, 0], [0.002, 0], name="A", Direction="1", cost=2, highway="primary"),
    line([0.001, 0.000001], [0.001, 0.002], [0.002, 0.000002], name="B", bridge="no", u=1, v=2),
    line([0.0005, -0.001], [0.0005, 0.001], name="C", detection=0.5, region="north"),
    point(0, 0, role="source"),
    point(0.002, 0, role="target", value=2),
)
_EDGES = "id,from,to,cost,oneway,installed,region\n1,a,b,2,no,x,n\n2,b,c,1,yes,,n\n3,a,c,1,,,s"
_GRAPHML = test_networks.graphml(
    """<node id="a"><data key="x">0</data><data key="y">0</data></node>
    <node id="b"><data key="x">1</data><data key="y">0</data><data key="role">target</data></node>
    <edge source="a" target="b"><data key="geometry">LINESTRING (0 0, 0.5 1, 1 0)</data></edge>
    <edge source="b" target="a"><data key="oneway">True</data></edge>
    <data key="crs">epsg:4326</data>""",
    keys='<key id="name" for="edge"><default>High</default></key>',
)
_STREETS = {
    "kind": "network",
    "edges": [["a", "b", "ab"], {"from": "b", "to": "c", "geometry": [[1, 0], [1.5, 1], [2, 0]]}],
    "nodes": [["a", 0, 0], ["b", 1, 0], ["c", 2, 0]],
    "junctions": [{"node": "b", "detection": 0.5}],
    "sources": [{"outside": shapely.box(0.5, -1, 3, 2).__geo_interface__}, {"beyond": 9000}],
    "targets": [{"x": 1.9, "y": 0.1, "radius": 150}, {"nodes": ["b", "c"], "value": 2}],
    "costs": [["ab", 2]],
    "snap": "street",
    "detection": 0.7,
    "resources": 1,
}


def file_sets():
    """By name: files, and the roles and options to read them with."""
    sets = {name: (make("EPSG:32654"), {}) for name, make in towns.IN_ANY_SYSTEM.items()}
    sets |= {name: (make(), {}) for name, make in towns.IN_WGS_84.items()}
    del sets["geodataframe"]
    sets["plain pbf"] = towns.one(towns.pbf(towns.elements(), "none")), {"mode": "bike"}
    for name in (
        "xlsx",
        "strict xlsx",
        "xls",
        "ods",
        "utf-16",
        "matrix with totals",
        "json records",
    ):
        sets[name] = [test_tables.SAVED[name]], {"kind": "budget"}
    places = "name,lat,lon,value,radius\nBank,35°41'24\"N,139°42'21\"E,3,\nShop,35.69,139.703,1,20"
    areas = {"targets": file(layer(_POLYGON)), "outside": file(f'WKT\n"{_AREA.buffer(0.003, 1)}"')}
    gates = file('node,coordinates,type\nn1,,Entry\n,"35.69, 139.7",Bridge')
    media = "Channel,ann,bo,Price,Min,Max,Group\ntv,.2,.1,9,1,4,a\nweb,0,.5,1,,,a\nValue,3,4,,,,"
    matrix = test_rules.DISTANCES["matrix by items"]
    sets |= {
        "lines": ([_LINES], {"join_crossings": True, "clip": "-1,-1,0.0018,1"}),
        "areas": ([towns.wkt_table()], areas),
        "places": ([towns.wkt_table()], {"targets": file(places), "sources": gates}),
        "edges": ([_EDGES, "region,min,max\nn,1,2", "node,detection,cost\nb,0.5,2"], {}),
        "routing": (["source,target,cost,reverse_cost\n1,2,5,-1\n2,3,1,1", "node,value\n3,1"], {}),
        "game and tables": ([_STREETS, "id,cost,detection\nab,1,0.5\nc,2,", "node,value\nc,4"], {}),
        "graphml": ([_GRAPHML], {"sources": file("a")}),
        "node-link": (
            [{"nodes": [{"id": 1, "pos": [0, 1]}], "links": [{"source": 1, "target": 2}]}],
            {},
        ),
        "gmns": ([file(text, name) for name, text in test_networks.GMNS.items()], {}),
        "tntp": ([test_networks.TNTP], {}),
        "wst": ([test_pairs.WST, test_pairs.NODE_MAP], {"kind": "impact"}),
        "chama": (
            [
                test_rules.IMPACTS,
                "Scenario,Weight\n1,5\n2,6",
                "Sensor,Cost,Status\nmast,1,existing",
            ],
            {},
        ),
        "media": ([media, "Group,Max\na,5"], {}),
        "long distances": ([test_rules.DISTANCES["kilometres"]], {"radius": 500}),
        "distance matrix": ([matrix], {"kind": "coverage", "radius": 500}),
    }
    tables = ("reach", "segments"), ("cameras", "zones"), ("impacts", "scenarios")
    for kind, names in zip(KINDS[1:], tables, strict=True):
        sets[names[0]] = (
            [File(n, (EXAMPLES / f"{n}.csv").read_bytes()) for n in names],
            {"kind": kind},
        )
    return {name: (list(map(file, files)), given) for name, (files, given) in sets.items()}


def plans():
    return [
        (b"Channel,Spend\nTV,2000\nWeb,0.3", test_plans.MEDIA),
        (b"Day,TV,Web\nMon,2,3\nTue,1,", test_plans.MEDIA),
        (
            b"date,shift,id,units,probability\n1,day,0,1,.5\n1,night,High Street,1,.5",
            test_plans.TOWN,
        ),
        (b"from,to,in use\na,b,x\nb,c,", test_plans.TOWN),
    ]


def jobs():
    games = [_STREETS]
    for kind in KINDS:
        ruled = (ruled_games.ruled_game(kind, seed) for seed in range(20))
        games += islice(filter(ruled_games.all_actions, ruled), 2)
    bodies = [{"game": game, "solver": {"gap": 0.01, "seed": 1}, "name": "a"} for game in games]
    curve = {"curve": {"over": "resources", "at": [1, 2]}, "compare": ["fixed"]}
    bodies.append({"game": _STREETS, "current": [{"items": ["ab"]}], **curve})
    bodies.append({"game": _STREETS, "plan": [{"probability": 1, "items": [{"id": "1"}]}]})
    return [json.dumps(body).encode() for body in bodies]


def strategies():
    """Stored strategies of each format, with fractions to be rounded within limits."""
    items = [{"id": name} for name in "abc"]
    parts = [{"probability": 0.5, "items": [0, 1, 2], "marginals": [0.5, 0.5, 1]}] * 2
    stored = {"format": 1, "items": items, "budget": 2, "components": parts}
    limits = [{"items": [0, 1], "max": 1}], [{"items": [0, 1], "max": 1, "min": 1}]
    sound = [stored | {"format": n, "limits": groups} for n, groups in enumerate(limits, 1)]
    return [equator.Strategy.from_json(strategy).to_json() for strategy in sound]
