"""The node nearest to a position, and whether it can stand for that."""

import numpy as np
from scipy.spatial import KDTree

from equator.games.network.map.lines import Lines, Spots
from equator.games.network.map.plane import EARTH_RADIUS
from equator.numerics.arrays import Floats, Ints, floats
from equator.numerics.graph import components

NOTABLE = 20.0  # metres by which a street must be nearer than the node, to be worth a word


def nearest_nodes(lines: Lines, positions: Floats) -> tuple[Ints, Floats]:
    """And the metres to each. In degrees that is on the globe, so it holds on a map of any size."""
    plane = lines.plane
    placed = lines.placed if len(lines.placed) else np.flatnonzero(~np.isnan(lines.points[:, 0]))
    known = lines.given[placed] if len(lines.placed) else plane.on_map(lines.points[placed])
    if not plane.in_degrees:
        nodes = placed[KDTree(known).query(positions)[1]]
        return nodes, plane.metres(plane.flat(positions), lines.points[nodes])
    chords, found = KDTree(_on_globe(known)).query(_on_globe(positions))
    return placed[found], floats(2 * EARTH_RADIUS * np.arcsin((chords / 2).clip(max=1)))


def _on_globe(points: Floats) -> Floats:
    lon, lat = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def poor_stand_in(
    lines: Lines, nodes: Ints, metres: Floats, closest: Spots, least: Floats
) -> list[str | None]:
    """What is wrong with each node, given the `closest` streets and the metres to those."""
    roads = lines.roads
    if len(least) < len(nodes):
        return [None] * len(nodes)
    piece = components(roads.node_count, *roads.ends, "weak")
    sizes = np.bincount(piece[roads.tails], minlength=piece.max() + 1)
    degrees = np.bincount(np.append(*roads.ends))
    faults: list[str | None] = []
    for node, far, street, near in zip(nodes, metres, closest.streets, least, strict=True):
        nearer = f"{roads.mention(street)} passes {lines.plane.far(near)} away"
        beside = node in (roads.tails[street], roads.heads[street])
        if 2 * sizes[piece[node]] <= sizes.max():
            faults.append("that is on a piece which joins nothing else")
        elif degrees[node] == 1 and far > near + 1:
            faults.append(f"that is a dead end, and {nearer}")
        elif far > near + 1 and (not beside or far > 2 * near + NOTABLE):
            faults.append(nearer)
        else:
            faults.append(None)
    return faults
