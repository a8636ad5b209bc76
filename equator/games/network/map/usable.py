"""Which streets join a place to the rest of the game.

A target's street is usable if a source leads there, and a source's if it leads to the targets.
Both may still have to be moved, so sources are settled first, by where the targets belong.
"""

import numpy as np

from equator.games.network.map.lines import Lines, Spots
from equator.games.network.map.roads import Roads
from equator.numerics.arrays import Flags, Ints, ints
from equator.numerics.graph import components

ISLAND = 0.1  # of the largest piece's length; a smaller piece is no town of its own


def _ends(roads: Roads, spots: Spots, ahead: bool) -> Ints:
    """The nodes from which the spots can be reached, or with `ahead`, to which they lead."""
    near, far = (roads.heads, roads.tails) if ahead else (roads.tails, roads.heads)
    at_far = spots.shares == (0 if ahead else 1)
    both = spots.streets[~roads.one_way[spots.streets] | at_far]
    return np.append(near[spots.streets], far[both])


def _crossable(roads: Roads, nodes: Flags, anyway: Ints) -> Flags:
    nodes = nodes.copy()
    nodes[roads.closed], nodes[anyway] = False, True
    return nodes


def for_sources(lines: Lines, fixed: Ints, loose: Spots, sources: Ints) -> Flags:
    """Targets are the nodes `fixed`, and the `loose` spots on their nearest streets.

    `sources` has a node near each source.
    """
    roads = lines.roads
    graph = roads.graph(ints([]))
    piece = components(graph.nodes, roads.tails, roads.heads, "weak")
    length = np.bincount(piece[roads.tails], lines.lengths + 1e-9, piece.max() + 1)
    homes = piece[roads.tails[loose.streets]]
    places = np.bincount(np.append(homes, piece[sources]), minlength=len(length))
    town = (length >= ISLAND * length.max()) | (places == places.sum())
    loose = loose.only(town[homes])
    # A target beside a slip road must not draw the sources on to that, so where most of a town's
    # nodes all lead to one another, those stand for its targets.
    strong = components(graph.nodes, graph.tails, graph.heads, "strong")
    core = 2 * np.bincount(strong)[strong] > np.bincount(piece)[piece]
    wanted = np.isin(piece, homes[town[homes]])
    main = piece == length.argmax()
    if len(homes) and not (wanted & main).any():
        wanted |= main
        core |= main & ~(core & main).any()
    anchors = _ends(roads, loose, ahead=False)
    settled = np.isin(piece[roads.tails[loose.streets]], piece[anchors[core[anchors]]])
    loose = loose.only(~settled)
    goals = np.concatenate([fixed, np.flatnonzero(core & wanted), _ends(roads, loose, False)])
    onward = _crossable(roads, graph.leading_to(goals), fixed)
    usable = onward[roads.heads] | (onward[roads.tails] & ~roads.one_way)
    usable[loose.streets] = True
    return usable


def for_targets(roads: Roads, sources: Ints, starts: Spots) -> Flags:
    """Attackers start at the nodes `sources`, and at the spots `starts`."""
    at_ends = [ends[starts.streets[starts.shares == at]] for at, ends in enumerate(roads.ends)]
    sources, ahead = np.concatenate([sources, *at_ends]), _ends(roads, starts, ahead=True)
    reached = roads.graph(np.append(sources, ahead[~np.isin(ahead, roads.closed)])).depth
    entered = _crossable(roads, np.isfinite(reached), sources)
    return entered[roads.tails] | (entered[roads.heads] & ~roads.one_way)


def downstream(roads: Roads, spots: Spots, starts: Spots) -> Flags:
    """Which spots can be reached from one of the `starts` without leaving their street."""
    earliest = np.full(len(roads.streets), np.inf)
    np.minimum.at(earliest, starts.streets, starts.shares * roads.one_way[starts.streets])
    return spots.shares >= earliest[spots.streets]
