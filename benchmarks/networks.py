"""Street games: checkpoints that miss, prices, snapping, the flow, and the paper's own method."""

import json
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from benchmarks import games
from benchmarks.rules import settled, with_rules
from benchmarks.timing import games_in, header, row, run, timed, warm
from equator.formats import File, read
from equator.games.network.map.layout import Layout
from equator.job import parse_job
from equator.model.collector import collector_paused
from equator.model.columns import BY_COLUMNS
from equator.model.network import StreetMap
from equator.numerics.clock import Clock
from equator.numerics.flow import Flow


def networks_in(folder):
    return {name: game for name, game in games_in(folder) if game["kind"] == "network"}


def _alone(edges, resources, solver):
    """In a process of its own, so that the memory is this game's."""
    game = games.streets(edges, 0, sources=10, targets=50, resources=resources) | {"detection": 0.7}
    warm()
    (solution, _), seconds = timed(lambda: run(game, **solver))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return solution.gap, seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)


def misses():
    def alone(*arguments):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            return pool.submit(_alone, *arguments).result()

    header("Edges", "Checkpoints", "Gap", "Seconds", "MB", "`double_oracle`'s gap by then")
    for resources in 30, 60:
        for edges in 10_000, 100_000:
            gap, seconds, peak = alone(edges, resources, {})
            plain = alone(edges, resources, {"method": "double_oracle", "time_limit": seconds})[0]
            row(f"{edges:,}", resources, f"{gap:.4f}", seconds, round(peak), f"{plain:.2f}")


def rules(given):
    given = {name: game for name, game in given.items() if len(game["edges"]) > 3000}
    given = given or {f"geometric-1000-{seed}": games.geometric(1000, seed) for seed in range(3)}
    header("Game", "Seconds, no rules", "Gap", "Seconds, with rules", "Gap", "Ratio")
    for name, game in given.items():
        if "resources" in game and "junctions" not in game:
            free, plain = settled(game)
            ruled, seconds = settled(with_rules(game, free.marginals(dense=True)))
            row(name, plain, f"{free.gap:.4f}", seconds, f"{ruled.gap:.4f}", seconds / plain)


def snapping():
    rng, side = np.random.default_rng(0), 748
    ends = np.array(
        [
            e if isinstance(e, list) else [e["from"], e["to"]]
            for e in games.streets(10**6, 0)["edges"]
        ]
    )
    x, y = np.divmod(np.arange(side * side), side)
    points = (
        np.column_stack([24 + x / 550, 60 + y / 1100]) + rng.normal(0, 1e-4, (side**2, 2))
    ).round(6)
    features = [
        {
            "type": "Feature",
            "properties": {},
            "geometry": {"type": "LineString", "coordinates": line},
        }
        for line in points[ends].tolist()
    ]
    file = File(
        "roads.geojson", json.dumps({"type": "FeatureCollection", "features": features}).encode()
    )
    del features
    imported, reading = timed(read, file)
    places = [
        {"x": x, "y": y} for x, y in rng.uniform(points.min(0), points.max(0), (10_000, 2)).tolist()
    ]
    game = imported.game | {"snap": "street", "sources": places[:100], "targets": places[100:]}
    with collector_paused():
        spec = StreetMap.model_validate(
            {k: game[k] for k in StreetMap.model_fields if k in game}, context=BY_COLUMNS
        )
        _, seconds = timed(Layout, spec)
    header("Edges", "Seconds to read", "Seconds to join 10,000 places")
    row(f"{len(spec.edges):,}", reading, seconds)


def flow():
    from ortools.graph.python.max_flow import SimpleMaxFlow

    game = games.streets(10**6, 0, sources=100, targets=100)
    game["edges"] = [e if isinstance(e, list) else [e["from"], e["to"]] for e in game["edges"]]
    built = parse_job({"game": game}).take_game()
    graph, goals = built.graph, built.targets.nodes
    warm()
    _, needed = timed(built.rings, Clock(np.inf))
    began, ours = time.perf_counter(), Flow(graph, built.tariff.capacity, Clock(np.inf))
    total, seconds = sum(ours.send(goal)[0] for goal in goals), time.perf_counter() - began
    theirs, source, sink = SimpleMaxFlow(), graph.nodes, graph.nodes + 1
    theirs.add_arcs_with_capacity(graph.tails, graph.heads, np.ones(len(graph.tails), np.int64))
    theirs.add_arcs_with_capacity(np.full(100, source), graph.sources, np.full(100, 10**6))
    theirs.add_arcs_with_capacity(goals, np.full(len(goals), sink), np.full(len(goals), 10**6))
    _, peer = timed(theirs.solve, source, sink)
    header("A million edges", "Flow", "Seconds")
    row(
        "The nested cuts that 50 checkpoints need", built.rings(Clock(np.inf)).cut_sizes[-1], needed
    )
    row(f"All {len(goals)} nested cuts", total, seconds)
    row("OR-Tools, the last cut alone", theirs.optimal_flow(), peer)


def papers_method(given):
    fresh = {f"geometric-200, seed {seed}": games.geometric(200, seed) for seed in range(100)}
    header("Games", "`equator` averts, of what `auto` does: least", "On", "Mean")
    for label, group in ("Given", given), ("100 fresh", fresh):
        shares = {}
        for name, game in group.items():
            if "max_cost" not in game and (auto := run(game)[0]).value != auto.baseline:
                gain = run(game, method="equator")[0].value - auto.baseline
                shares[name] = gain / (auto.value - auto.baseline)
        if shares:
            worst = min(shares, key=shares.get)
            row(label, shares[worst], worst, float(np.mean(list(shares.values()))))


def main(folder):
    given = networks_in(folder)
    for part in misses, lambda: rules(given), lambda: papers_method(given), flow, snapping:
        part()
        print()
