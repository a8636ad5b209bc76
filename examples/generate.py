"""Write the bundled examples into the app: `python -m examples.generate`.

Every name and figure in them is invented, and the seeds are fixed.
"""

import json
import math
from itertools import product
from pathlib import Path
from random import Random
from typing import Any

import networkx as nx

from examples.generate_town import river_town

AGES = ("18-24", "25-34", "35-49", "50-64", "65+")
AREAS = ("City", "Suburbs", "Coast", "Countryside")
# A channel's reach for one slot, then how its audience leans by age and by area.
CHANNELS = {
    "Prime-time TV": (0.13, (0.2, 0.4, 0.8, 1, 0.9), (0.6, 1, 0.8, 0.8)),
    "Daytime TV": (0.20, (0, 0, 0.1, 0.5, 1), (0.5, 0.8, 1, 0.9)),
    "Sports TV": (0.13, (0.5, 0.8, 1, 0.5, 0.1), (0.7, 1, 0.6, 0.5)),
    "Streaming video": (0.19, (0.8, 1, 0.5, 0.1, 0), (1, 0.9, 0.5, 0.2)),
    "Short video": (0.34, (1, 0.4, 0, 0, 0), (1, 0.9, 0.8, 0.6)),
    "Social feeds": (0.15, (0.5, 1, 0.8, 0.3, 0), (0.8, 0.8, 0.8, 0.7)),
    "Podcasts": (0.24, (0.3, 1, 0.6, 0, 0), (1, 0.5, 0.2, 0.1)),
    "Drive-time radio": (0.22, (0.1, 0.5, 1, 0.7, 0), (0.1, 1, 0.4, 0.5)),
    "Farm radio": (0.36, (0.2, 0.5, 0.8, 1, 0.9), (0, 0, 0.1, 1)),
    "Metro posters": (0.24, (1, 1, 0.8, 0.5, 0.3), (1, 0.1, 0, 0)),
    "Seafront posters": (0.34, (0.8, 0.7, 0.7, 0.9, 1), (0, 0, 1, 0)),
    "Sunday papers": (0.21, (0, 0, 0.3, 1, 0.9), (0.9, 0.8, 0.5, 0.5)),
    "Local papers": (0.22, (0, 0.1, 0.3, 0.8, 1), (0, 0.3, 0.9, 1)),
    "Cinema": (0.17, (1, 0.7, 0.4, 0.1, 0), (0.8, 1, 0.5, 0.1)),
}
PRICES = (9500, 4200, 7500, 5200, 6000, 3800, 3500, 3200, 1800, 4500, 2400, 3600, 2200, 4000)
HILLS = "Eagle Raven Granite Cedar Signal Bald Copper Juniper Falcon Table Storm Lantern"
WOODS = "Alder Aspen Birch Fir Hemlock Larch Maple Oak Pine Spruce"
DISTRICTS = "Hilltop Parkside Northgate Millfield Oldtown Eastbank Westmoor Southfield Docks"


def media_plan() -> dict[str, Any]:
    """A sum to spend at the channels' prices, when some audience forecasts may be too high."""
    rng = Random(2)
    customers, reach = [], []
    for (age, ages), (area, place) in product(enumerate(AGES), enumerate(AREAS)):
        segment = f"{place} {ages}"
        value = (70, 110, 90, 60, 50)[age] * (1.6, 1.1, 0.6, 0.5)[area] * rng.uniform(0.85, 1.15)
        # Forecasts for the young and the urban are the largest, and the least dependable.
        floor = (0.03, 0.05, 0.1, 0.2, 0.25)[age] * (0.6, 0.8, 1.1, 1.2)[area]
        customers.append({"id": segment, "value": round(value), "min_value": round(value * floor)})
        for channel, (rate, by_age, by_area) in CHANNELS.items():
            chance = round(rate * by_age[age] * by_area[area] * rng.uniform(0.9, 1.1), 3)
            if chance >= 0.01:
                reach.append([channel, segment, chance])
    game = {
        "kind": "budget",
        "max_cost": 36_000,
        "costs": [[channel, price] for channel, price in zip(CHANNELS, PRICES, strict=True)],
        "limits": [{"name": "Television", "items": [c for c in CHANNELS if "TV" in c], "min": 1}],
        "uncertainty": {"kind": "d_norm", "gamma": 8},
        "channels": [{"id": channel, "max_units": 3} for channel in CHANNELS],
        "customers": customers,
        "reach": reach,
    }
    last_year = {"Prime-time TV": 2, "Short video": 2, "Metro posters": 1}
    return {
        "name": "Media plan",
        "game": game,
        "solver": {"max_actions": 1},
        "current": [{"items": [{"id": id_, "units": units} for id_, units in last_year.items()]}],
        "compare": ["estimates"],
    }


def wildfire_watch() -> dict[str, Any]:
    """Four crews for twelve lookouts, when nobody knows which way the dry wind will blow."""
    rng = Random(5)
    names = [f"{tree} {land}" for land in ("Ridge", "Hollow", "Flats") for tree in WOODS.split()]
    rng.shuffle(names)
    woods = dict(zip(names, _scatter(rng, 6, 5), strict=True))
    lookouts = dict(zip(HILLS.split(), _scatter(rng, 4, 3), strict=True))
    covers = [
        [f"{hill} Peak", wood, round(min(0.95, 1.35 - 3.2 * math.dist(top, site)), 2)]
        for (hill, top), (wood, site) in product(lookouts.items(), woods.items())
        if math.dist(top, site) < 0.36
    ]
    at_risk = {wood: rng.randint(45, 90) for wood in woods}
    # Each wind dries out one side of the forest and leaves the rest damp.
    winds = []
    for side in ((0.5, 1), (1, 0.8), (1, 0.2), (0.5, 0), (0, 0.2), (0, 0.8)):
        by_dryness = sorted((math.dist(site, side), wood) for wood, site in woods.items())
        winds.append({wood: round(0.1 * at_risk[wood], 1) for _, wood in by_dryness[8:]})
    game = {
        "kind": "coverage",
        "resources": 4,
        "items": [{"id": wood, "value": value} for wood, value in at_risk.items()],
        "covers": covers,
        "uncertainty": {"kind": "scenarios", "values": winds},
    }
    return {"name": "Wildfire watch", "game": game, "compare": ["fixed", "randomized"]}


def water_sensors() -> dict[str, Any]:
    """Three more sensors for a town's mains, which have two; an impact is the people exposed."""
    rng = Random(3)
    districts = DISTRICTS.split()
    mains = nx.DiGraph()
    for row, column in product(range(6), repeat=2):
        district = districts[row // 2 * 3 + column // 2]
        name = f"{district} {row % 2 * 2 + column % 2 + 1}"
        mains.add_node((row, column), name=name, people=rng.randint(8, 40) * 10)
        # Water runs downhill from the first corner, and some junctions are fed twice.
        feeds = [feed for feed in ((row - 1, column), (row, column - 1)) if feed in mains]
        for feed in feeds if rng.random() < 0.35 else rng.sample(feeds, min(1, len(feeds))):
            mains.add_edge(feed, (row, column), minutes=rng.randint(20, 70))
    scenarios, impacts = [], []
    for origin, name in mains.nodes(data="name"):
        arrival = nx.single_source_dijkstra_path_length(mains, origin, weight="minutes")
        scenario = f"Spill at {name}"
        scenarios.append({"id": scenario, "undetected_impact": _exposed(mains, arrival, 720)})
        impacts += [
            [scenario, mains.nodes[sensor]["name"], _exposed(mains, arrival, minutes + 30)]
            for sensor, minutes in sorted(arrival.items())
        ]
    game = {
        "kind": "impact",
        "resources": 5,
        "required": ["Oldtown 1", "Docks 4"],
        "scenarios": scenarios,
        "impacts": impacts,
    }
    return {
        "name": "Water sensors",
        "game": game,
        "solver": {"max_actions": 1},
        "compare": ["mean", "worst", "cvar"],
    }


def _exposed(mains: nx.DiGraph, arrival: dict[Any, int], alarm: int) -> int:
    """People who have drunk the water by the alarm: all of a junction's, within four hours."""
    return round(
        sum(
            mains.nodes[node]["people"] * min(1, max(0, alarm - minutes) / 240)
            for node, minutes in arrival.items()
        )
    )


def _scatter(rng: Random, columns: int, rows: int) -> list[tuple[float, float]]:
    """One point near the middle of each cell of a grid over the unit square."""
    return [
        ((column + rng.uniform(0.2, 0.8)) / columns, (row + rng.uniform(0.2, 0.8)) / rows)
        for column, row in product(range(columns), range(rows))
    ]


EXAMPLES = {
    "river-town": river_town,
    "media-plan": media_plan,
    "wildfire-watch": wildfire_watch,
    "water-sensors": water_sensors,
}


def _text(value: Any, indent: str = "") -> str:
    """JSON with one row of each table to a line."""
    inner = indent + "  "
    if isinstance(value, dict):
        fields = (f"{inner}{json.dumps(key)}: {_text(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(fields) + f"\n{indent}}}"
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + json.dumps(row) for row in value) + f"\n{indent}]"
    return json.dumps(value)


def main() -> None:
    folder = Path(__file__).resolve().parents[1] / "app" / "equator_app" / "examples"
    for name, build in EXAMPLES.items():
        (folder / f"{name}.json").write_text(_text(build()) + "\n")


if __name__ == "__main__":
    main()
