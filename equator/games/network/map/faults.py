"""Places that play no part, which is far more often a fault in the map than good news."""

from collections import defaultdict

import numpy as np

from equator.games.network.map.layout import Layout
from equator.games.network.map.place import Place, nodes_of
from equator.numerics.arrays import Flags
from equator.numerics.graph import components


def mentions(layout: Layout, places: list[Place], most: int = 5) -> str:
    named = list(dict.fromkeys(map(layout.mention, places)))
    more = f" and {len(named) - most:,} more" if len(named) > most else ""
    return ", ".join(named[:most]) + more


def leading_sources(layout: Layout) -> Flags:
    """Whether each source can get to a target."""
    graph, roads = layout.graph, layout.roads
    leads = graph.leading_to(layout.goals)
    # The graph has no arcs into sources, and one source's only way may be through another.
    if not all(leads[place.nodes].any() for place in layout.sources):
        whole = roads.graph(graph.sources[:0])
        onward = whole.leading_to(
            np.append(nodes_of(layout.targets), graph.sources[leads[graph.sources]])
        )
        leads[: roads.node_count] |= onward
    return np.array([leads[place.nodes].any() for place in layout.sources], bool)


def map_alerts(layout: Layout) -> list[str]:
    if not (layout.sources and layout.targets):
        return []
    depth = np.array([layout.graph.depth[place.nodes].min() for place in layout.targets])
    lost = [layout.targets[at] for at in np.flatnonzero(np.isinf(depth))]
    alerts = [
        f"no path leads from a source to {mentions(layout, places)}, so nothing is at stake "
        f"there; {cause}"
        for cause, places in _by_cause(layout, lost, layout.sources).items()
    ]
    if len(lost) < len(layout.targets):
        idle = [layout.sources[at] for at in np.flatnonzero(~leading_sources(layout))]
        alerts += [
            f"no path leads to a target from {mentions(layout, places)}, so no checkpoint "
            f"guards against that; {cause}"
            for cause, places in _by_cause(layout, idle, layout.targets).items()
        ]
    if overrun := [layout.targets[at] for at in np.flatnonzero(depth == 0)]:
        wide = any(len(place.nodes) > 1 for place in [*overrun, *layout.sources])
        cause = "check whether it overlaps a source" if wide else "it is at a source"
        where = mentions(layout, overrun)
        alerts.append(f"an attacker starts at {where}, so no checkpoint can help there; {cause}")
    return alerts


def _by_cause(layout: Layout, places: list[Place], others: list[Place]) -> dict[str, list[Place]]:
    if not places:
        return {}
    roads, causes = layout.roads, defaultdict(list)
    piece = components(roads.node_count, *roads.ends, "weak")
    sizes = np.bincount(piece[roads.tails], minlength=piece.max() + 1)
    joined = np.isin(np.arange(len(sizes)), piece[nodes_of(others)])
    barriers = ["one-way streets"] * bool(roads.one_way.any())
    barriers += ['nodes with "through": false'] * bool(len(roads.closed))
    for place in places:
        own = piece[place.nodes]
        if joined[own].any():
            cause = f"{' or '.join(barriers)} bar every way, so check those nearby"
        elif not sizes[own].any():
            cause = "no edge meets it, so check its id"
        else:
            cause = (
                f"it is on a piece of the map that holds no {others[0].role}, so look for a gap "
                "between streets, or for a link that the map leaves out"
            )
        causes[cause].append(place)
    return causes
