"""Reading maps: beside OSMnx on the same OpenStreetMap XML, and as the lines grow tenfold."""

import json
import multiprocessing
import random
import resource
import tempfile
import time
from pathlib import Path

import networkx as nx
import psutil

from benchmarks.timing import header, row
from equator.formats import read

BLOCK = 0.001  # degrees


def city(side, seed=0):
    """The nodes and ways of a grid of bent streets, two blocks long, with gaps and one-ways."""
    rng = random.Random(seed)
    nodes = {}

    def node(x, y):
        wobble = [rng.uniform(-0.05, 0.05) for _ in "xy"]
        place = round(10 + (x + wobble[0]) * BLOCK, 7), round(50 + (y + wobble[1]) * BLOCK, 7)
        return nodes.setdefault((x, y), (len(nodes) + 1, *place))

    ways = []
    for across in range(side):
        for along in range(0, side - 2, 2):
            for turn in (1, -1):
                if rng.random() < 0.9:
                    run = [node(*(along + step / 2, across)[::turn]) for step in range(5)]
                    tags = {"highway": "residential", "name": f"Street {across * turn}"}
                    tags |= rng.choice(
                        [{}, {}, {"oneway": "no"}, {"oneway": "yes"}, {"oneway": "-1"}]
                    )
                    ways.append((run, tags | {"lanes": str(rng.randint(1, 4))}))
    return list(nodes.values()), ways


def osm_xml(nodes, ways):
    lines = [f'<node id="{n}" version="1" lon="{x}" lat="{y}"/>' for n, x, y in nodes]
    for number, (run, tags) in enumerate(ways, 1):
        body = [f'<nd ref="{n}"/>' for n, _, _ in run]
        body += [f'<tag k="{k}" v="{v}"/>' for k, v in tags.items()]
        lines.append(f'<way id="{number}" version="1">{"".join(body)}</way>')
    return "\n".join(['<?xml version="1.0"?>', '<osm version="0.6">', *lines, "</osm>"])


def geojson(_, ways):
    """As a GIS office has it: one end in twenty misses its junction by a few centimetres."""
    features = []
    for number, (run, tags) in enumerate(ways):
        points = [[x, y] for _, x, y in run]
        points[-1][1] += 3e-7 * (number % 10 == 0)
        geometry = {"type": "LineString", "coordinates": points}
        features.append({"type": "Feature", "properties": tags, "geometry": geometry})
    return json.dumps({"type": "FeatureCollection", "features": features})


def reachability(graph, junctions):
    """The groups of junctions that can all reach one another, and which groups reach which."""
    dag = nx.condensation(graph)
    groups = {n: frozenset(dag.nodes[n]["members"]) & junctions for n in dag}
    return {
        (groups[n], frozenset(groups[m] for m in nx.descendants(dag, n) if groups[m]))
        for n in dag
        if groups[n]
    }


def beside_osmnx(path):
    """The file holds only what both keep, since OSMnx has no filter for a file of its own."""
    import osmnx

    ours, theirs = [], []
    for _ in range(3):
        game, seconds = cpu_timed(lambda: read(path).game)
        ours.append(seconds)
        graph, seconds = cpu_timed(lambda: osmnx.graph_from_xml(path, retain_all=True))
        theirs.append(seconds)
    arcs = [(int(edge["from"]), int(edge["to"]), "directed" in edge) for edge in game["edges"]]
    streets = nx.DiGraph([(a, b) for a, b, _ in arcs] + [(b, a) for a, b, one in arcs if not one])
    junctions = frozenset(graph) & frozenset(streets)
    same = reachability(streets, junctions) == reachability(nx.DiGraph(graph), junctions)
    header(
        "OSMnx's junctions", "Also ours", "Same reach", "OSMnx, s", "Equator, s", "Times as fast"
    )
    row(len(graph), len(junctions), same, min(theirs), min(ours), min(theirs) / min(ours))


def cpu_timed(function):
    began = time.process_time()
    return function(), time.process_time() - began


def cost(warm_up, path):
    """In a process of its own: the CPU seconds, and how far resident memory rose."""
    read(warm_up)
    before = psutil.Process().memory_info().rss
    read(path)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if psutil.MACOS else 1024)
    return min(cpu_timed(lambda: read(path))[1] for _ in range(3)), peak - before


def main():
    with tempfile.TemporaryDirectory() as folder:
        paths, sizes = {}, {}
        for side in (8, 76, 238):
            nodes, ways = city(side)
            sizes[side] = len(ways)
            for write in (osm_xml, geojson):
                paths[write, side] = Path(folder, f"{write.__name__}{side}")
                paths[write, side].write_text(write(nodes, ways))
        del nodes, ways
        tiny, small, large = sizes
        beside_osmnx(paths[osm_xml, small])
        print()
        header("Format", "Lines", "Seconds", "MB", "Times the lines", "the time", "the memory")
        for name, write in (("OSM XML", osm_xml), ("GeoJSON", geojson)):
            costs = []
            for side in (small, large):
                with multiprocessing.get_context("forkserver").Pool(1) as pool:
                    costs.append(pool.apply(cost, (paths[write, tiny], paths[write, side])))
            (seconds, memory), (more_seconds, more_memory) = costs
            ratios = sizes[large] / sizes[small], more_seconds / seconds, more_memory / memory
            row(name, sizes[large], more_seconds, more_memory / 1e6, *ratios)
