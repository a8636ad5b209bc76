"""The attacker's best paths against a list of actions whose checkpoints can miss.

A path's state is its chance of escaping each action, and two states can seldom be compared, so
this is a depth-first branch and bound. Its bound lets the attacker see the action for the rest of
the way. It skips a path that enters anywhere that a part of that path already reaches for free.
"""

from typing import NamedTuple

import numpy as np

from equator.numerics.arrays import Floats, Ints, ints
from equator.numerics.clock import Clock
from equator.numerics.graph import Arcs, Graph
from equator.numerics.kernels import compiled

SLICE = 20_000_000  # operations between looks at the clock


class Escapes(NamedTuple):
    """A path's harm is its chance of escaping, times the worth of the node where it ends."""

    most: float  # no path's harm is more
    finished: bool
    paths: list[tuple[int, Ints]]  # a node, and the edges to it


class _Walk(NamedTuple):
    # By step of the path:
    chances: Floats  # of each action being played and escaped so far
    edges: Ints
    reached_before: Ints
    # The nodes that parts of the path reach, in order, and whether each is one of them:
    reached: Ints
    is_reached: Ints
    # A stack of the arcs still to try:
    arcs: Ints
    steps: Ints
    bounds: Floats
    counts: Ints  # of arcs on the stack, and of nodes reached
    threshold: Floats
    beams: Floats  # by arc: the best bounds with which it has been taken
    # By edge, the most harmful path met that uses it: its node, length and edges.
    harms: Floats
    paths: Ints


def search_escapes(
    graph: Graph,
    worths: Floats,
    passes: Floats,
    probabilities: Floats,
    threshold: float,
    clock: Clock,
    *,
    beam: int = 0,
    work: float = np.inf,
) -> Escapes:
    """Paths whose harm is over `threshold`, the most harmful of all among them.

    `passes[edge, action]` is the chance of getting by. With a `beam`, an arc is taken only by
    about that many paths, which makes the search quick, its paths various, and `most` no proof.
    """
    arcs, steps = graph.forward, min(graph.nodes, graph.edge_count) + 1
    ahead = np.repeat(worths[:, None], len(probabilities), axis=1)
    clock.spend(1e5 + _look_ahead(graph.backward, passes, ahead, np.argsort(-graph.depth)))
    onward, room = passes[arcs.edges] * ahead[arcs.heads], len(arcs.heads) + 1
    walk = _Walk(
        np.empty((steps, len(probabilities))),
        np.zeros(steps, np.int64),
        np.zeros(steps + 1, np.int64),
        np.zeros(graph.nodes, np.int64),
        np.zeros(graph.nodes, np.int64),
        np.full(room, -1),
        np.zeros(room, np.int64),
        np.full(room, probabilities @ ahead[0]),
        ints([1, 0]),
        np.full(1, threshold),
        np.zeros((room, beam)),
        np.zeros(graph.edge_count),
        np.empty((graph.edge_count, steps + 2), np.int64),
    )
    walk.chances[0], until = probabilities, clock.work + work
    while walk.counts[0]:
        clock.spend(_advance(arcs, passes, onward, worths, walk))
        if clock.work > until or (walk.harms.any() and clock.expired()):
            break
        if not beam and clock.expired():
            break
    rows = walk.paths[np.flatnonzero(walk.harms)]
    paths = {row[: 2 + row[1]].tobytes(): (int(row[0]), row[2 : 2 + row[1]]) for row in rows}
    most = walk.bounds[: walk.counts[0]].max(initial=walk.threshold[0])
    return Escapes(float(most), not walk.counts[0], list(paths.values()))


@compiled
def _look_ahead(backward: Arcs, passes: Floats, ahead: Floats, order: Ints) -> int:
    """The most harm that can be done from each node, against each action alone."""
    stale, work, again = np.ones(len(order), np.bool_), 0, True
    while again:
        again = False
        for node in order:
            if stale[node]:
                stale[node] = False
                for arc in range(backward.starts[node], backward.starts[node + 1]):
                    tail, edge, raised = backward.heads[arc], backward.edges[arc], False
                    for action in range(passes.shape[1]):
                        harm = passes[edge, action] * ahead[node, action]
                        raised |= harm > ahead[tail, action]
                        ahead[tail, action] = max(harm, ahead[tail, action])
                    stale[tail] |= raised
                    again |= raised
                    work += 20 + passes.shape[1]
    return work


@compiled
def _advance(arcs: Arcs, passes: Floats, onward: Floats, worths: Floats, s: _Walk) -> int:
    """Search for a slice of time. Returns the operations done."""
    size, count, work = s.counts[0], s.counts[1], 0
    free, actions, beam = len(passes) - 1, passes.shape[1], s.beams.shape[1]
    while size and work < SLICE:
        size -= 1
        arc, step, node = s.arcs[size], s.steps[size], 0
        work += 10
        if s.bounds[size] <= s.threshold[0]:
            continue
        if beam:
            weakest = 0
            for slot in range(beam):
                if s.beams[arc, slot] < s.beams[arc, weakest]:
                    weakest = slot
            if s.bounds[size] <= s.beams[arc, weakest] * (1 + 1e-9):
                continue
            s.beams[arc, weakest] = s.bounds[size]
        chances = s.chances[step]
        if step:
            node, s.edges[step - 1] = arcs.heads[arc], arcs.edges[arc]
            before, passing = s.chances[step - 1], passes[arcs.edges[arc]]
            for action in range(actions):
                chances[action] = before[action] * passing[action]
        while count > s.reached_before[step]:
            count -= 1
            s.is_reached[s.reached[count]] = 0
        first = done = count
        s.reached[count], s.is_reached[node], count, best = node, 1, count + 1, node
        while done < count:
            node, done = s.reached[done], done + 1
            best = node if worths[node] > worths[best] else best
            for arc in range(arcs.starts[node], arcs.starts[node + 1]):
                head = arcs.heads[arc]
                if arcs.edges[arc] == free and not s.is_reached[head]:
                    s.reached[count], s.is_reached[head], count = head, 1, count + 1
        s.reached_before[step + 1] = count
        if worths[best] > 0:
            harm = worths[best] * np.dot(chances, passes[free])
            if harm > s.threshold[0]:
                _keep(s, harm, best, step, free)
                s.threshold[0] = s.threshold[0] if beam else harm
        bottom = size
        for node in s.reached[first:count]:
            for arc in range(arcs.starts[node], arcs.starts[node + 1]):
                if not s.is_reached[arcs.heads[arc]]:
                    bound, at = np.dot(chances, onward[arc]), size
                    work += 40 + actions // 4
                    if bound > s.threshold[0]:
                        while at > bottom and s.bounds[at - 1] > bound:
                            s.arcs[at], s.bounds[at], at = s.arcs[at - 1], s.bounds[at - 1], at - 1
                        s.arcs[at], s.bounds[at], s.steps[size] = arc, bound, step + 1
                        size += 1
        work += 60 + actions // 2 + 20 * (count - first)
    s.counts[0], s.counts[1] = size, count
    return work


@compiled
def _keep(s: _Walk, harm: float, node: int, length: int, free: int) -> None:
    for at in range(max(length, 1)):
        edge = s.edges[at] if length else free
        if harm > s.harms[edge]:
            s.harms[edge], s.paths[edge, 0], s.paths[edge, 1] = harm, node, length
            for step in range(length):
                s.paths[edge, 2 + step] = s.edges[step]
