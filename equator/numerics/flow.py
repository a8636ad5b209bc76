"""A maximum flow that takes on one target after another."""

from typing import NamedTuple

import numpy as np

from equator.numerics.arrays import Floats, Ints, ints
from equator.numerics.clock import Clock
from equator.numerics.graph import Arcs, Graph
from equator.numerics.heap import pop, push
from equator.numerics.kernels import compiled

UNLIMITED = 1 << 50
SLICE = 5_000_000  # arcs between looks at the clock
# A search heads for the nearest source. Once it has taken this many steps for each edge that
# lay between, that source is full, and to spread evenly is several times as quick.
STRAYING = 4


class _State(NamedTuple):
    """Arcs are the graph's backward ones, so each runs against its flow."""

    flow: Ints  # by arc
    first: Ints  # by node: an arc by which flow has left it, or -1
    after: Ints  # by arc: the next such, -1 at the last, and -2 if it is in no such list
    via: Ints  # by node: the arc onward to the target, or its complement if that undoes flow
    seen: Ints  # by node: the last search that met it
    found: Ints
    keys: Floats
    queue: Ints
    searches: Ints


class Flow:
    """`ring_of` is -1 until a node is cut off from the sources, and then the caller's label."""

    def __init__(self, graph: Graph, capacity: Ints, clock: Clock) -> None:
        """`capacity` has an entry for each edge but the free one."""
        self._graph, self._capacity, self._clock = graph, np.append(capacity, UNLIMITED), clock
        arcs, nodes = len(graph.tails), graph.nodes
        via, found, queue = np.empty((3, nodes), np.int64)
        # No search enters a node that is marked as met by a later one.
        seen = np.where(np.isfinite(graph.depth), 0, UNLIMITED)
        lists = np.full(nodes, -1), np.full(arcs, -2)
        self._state = _State(
            np.zeros(arcs, np.int64), *lists, via, seen, found, np.empty(nodes), queue, ints([0])
        )
        self.ring_of = np.full(nodes, -1)

    def send(self, target: int, label: int = 0, most: int = UNLIMITED) -> tuple[int, Ints | None]:
        """The flow added, and the nodes newly behind the minimum cut nearest to the targets.

        Those are None if there was room for `most`, or the clock ran out.
        """
        graph, state, sent = self._graph, self._state, 0
        if state.seen[target] == UNLIMITED:
            return 0, ints([])
        while True:
            view = graph.backward, graph.depth, self._capacity, state
            added, behind, work = _augment(*view, int(target), most - sent)
            self._clock.spend(2e4 + 6 * work)
            sent += added
            if behind:
                inside = state.found[:behind].copy()
                self.ring_of[inside], state.seen[inside] = label, UNLIMITED
                return sent, inside
            if sent >= most or self._clock.expired():
                return sent, None

    def entering(self, arcs: Ints) -> Ints:
        """Those of the backward arcs that come from the sources' side of the cut."""
        return arcs[self._state.seen[self._graph.backward.heads[arcs]] < UNLIMITED]

    def cut(self) -> Ints:
        backward = self._graph.backward
        arcs = self.entering(backward.at(np.flatnonzero(self.ring_of >= 0)))
        return np.unique(backward.edges[arcs])

    def loads(self) -> Ints:
        """The flow on each edge but the free one.

        Flow both ways along an edge holds a cycle, so the greater of the two is enough.
        """
        used, loads = np.flatnonzero(self._state.flow), np.zeros(self._graph.edge_count, np.int64)
        np.maximum.at(loads, self._graph.backward.edges[used], self._state.flow[used])
        return loads[:-1]


@compiled
def _augment(
    arcs: Arcs, depth: Floats, capacity: Ints, s: _State, target: int, most: int
) -> tuple[int, int, int]:
    """Search back from the target for one path after another, for a slice of time.

    Returns the flow added, how many nodes the last search `found` if it met no source, and the
    arcs looked at.
    """
    flow, seen, via, found = s.flow, s.seen, s.via, s.found
    added, work = 0, 0
    while added < most and work < SLICE:
        s.searches[0] += 1
        search, steps, done = s.searches[0], STRAYING * (int(depth[target]) + 8), 0
        seen[target], found[0], count = search, target, 1
        size, source = push(s.keys, s.queue, 0, 0.0, target), target if depth[target] == 0 else -1
        while source < 0:
            if steps and size:
                node = s.queue[0]
                size, steps = pop(s.keys, s.queue, size), steps - 1
            elif not steps and done < count:
                node, done = found[done], done + 1
            else:
                return added, count, work
            known, arc = count, s.first[node]
            while arc >= 0:
                other = arcs.tails[arc]
                if flow[arc] > 0 and seen[other] < search:
                    seen[other], via[other], found[count], count = search, ~arc, other, count + 1
                arc = s.after[arc]
            for arc in range(arcs.starts[node], arcs.starts[node + 1]):
                other = arcs.heads[arc]
                if seen[other] < search and flow[arc] < capacity[arcs.edges[arc]]:
                    seen[other], via[other], found[count], count = search, arc, other, count + 1
                    if depth[other] == 0:
                        source = other
            work += 1 + arcs.starts[node + 1] - arcs.starts[node]
            for at in range(known, count if steps else 0):
                size = push(s.keys, s.queue, size, depth[found[at]] - 1e-9 * at, found[at])
        node, amount = source, most - added
        while node != target:
            arc = via[node]
            amount = min(amount, flow[~arc] if arc < 0 else capacity[arcs.edges[arc]] - flow[arc])
            node = arcs.heads[~arc] if arc < 0 else arcs.tails[arc]
        node = source
        while node != target:
            arc = via[node]
            if arc < 0:
                flow[~arc] -= amount
                node = arcs.heads[~arc]
            else:
                if s.after[arc] == -2:
                    s.after[arc], s.first[node] = s.first[node], arc
                flow[arc] += amount
                node = arcs.tails[arc]
        added += amount
    return added, 0, work
