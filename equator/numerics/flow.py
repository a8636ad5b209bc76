"""A maximum flow that takes on one target after another.

A search runs back from the target, towards the source that was last known to be nearest. When it
strays, that source is probably full, so the distances around that one alone are measured again.
Distances only guide: a search that still strays spreads evenly, and misses nothing.
"""

from typing import NamedTuple

import numpy as np

from equator.numerics.arrays import Flags, Floats, Ints, ints
from equator.numerics.clock import Clock
from equator.numerics.graph import Arcs, Graph
from equator.numerics.heap import pop, push
from equator.numerics.kernels import compiled

UNLIMITED = 1 << 50
SLICE = 5_000_000  # arcs between looks at the clock
STRAYING = 6  # steps for each edge to the source, after which a search has lost its way


class _State(NamedTuple):
    """Arcs are the graph's backward ones, so each runs against its flow."""

    flow: Ints  # by arc
    first: Ints  # by node: an arc by which flow has left it, or -1
    after: Ints  # by arc: the next such, -1 at the last, and -2 if it is in no such list
    via: Ints  # by node: the arc onward to the target, or its complement if that undoes flow
    seen: Ints  # by node: the last search that met it
    guide: Floats  # by node: how far its nearest source was
    owner: Ints  # by node: that source, or -1 until distances are first measured again
    is_open: Flags  # by edge: whether it has room both ways
    found: Ints
    keys: Floats
    queue: Ints
    searches: Ints
    measured: Floats  # the target's guide when it was last measured again, if no path came since


class Flow:
    """`ring_of` is -1 until a node is cut off from the sources, and then the caller's label."""

    def __init__(self, graph: Graph, capacity: Ints, clock: Clock) -> None:
        """`capacity` has an entry for each edge but the free one."""
        self._graph, self._capacity, self._clock = graph, np.append(capacity, UNLIMITED), clock
        arcs, nodes = len(graph.tails), graph.nodes
        self._state = _State(
            flow=np.zeros(arcs, np.int64),
            first=np.full(nodes, -1),
            after=np.full(arcs, -2),
            via=np.empty(nodes, np.int64),
            # No search enters a node that is marked as met by a later one.
            seen=np.where(np.isfinite(graph.depth), 0, UNLIMITED),
            guide=graph.depth.copy(),
            owner=np.full(nodes, -1),
            is_open=self._capacity > 0,
            found=np.empty(nodes, np.int64),
            keys=np.empty(nodes),
            queue=np.empty(nodes, np.int64),
            searches=ints([0]),
            measured=np.zeros(1),
        )
        self.ring_of = np.full(nodes, -1)

    def send(self, target: int, label: int = 0, most: int = UNLIMITED) -> tuple[int, Ints | None]:
        """The flow added, and the nodes newly behind the minimum cut nearest to the targets.

        Those are None if there was room for `most`, or the clock ran out.
        """
        graph, state, sent = self._graph, self._state, 0
        if state.seen[target] == UNLIMITED:
            return 0, ints([])
        state.measured[0] = -1
        while True:
            view = graph.forward, graph.backward, graph.depth, self._capacity, state
            added, behind, work = _augment(*view, int(target), most - sent)
            self._clock.spend(2e4 + 12 * work)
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
    forward: Arcs, arcs: Arcs, depth: Floats, capacity: Ints, s: _State, target: int, most: int
) -> tuple[int, int, int]:
    """Search back from the target for one path after another, for a slice of time.

    Returns the flow added, how many nodes the last search `found` if it met no source, and the
    arcs looked at.
    """
    flow, seen, via, found = s.flow, s.seen, s.via, s.found
    added, work = 0, 0
    while added < most and work < SLICE:
        s.searches[0] += 1
        search, steps, done = s.searches[0], STRAYING * int(min(s.guide[target], len(seen)) + 8), 0
        seen[target], found[0], count = search, target, 1
        size, source = push(s.keys, s.queue, 0, 0.0, target), target if depth[target] == 0 else -1
        while source < 0:
            if steps and size:
                node = s.queue[0]
                size, steps = pop(s.keys, s.queue, size), steps - 1
            elif not steps and s.guide[target] > s.measured[0]:
                break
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
                size = push(s.keys, s.queue, size, s.guide[found[at]] - 1e-9 * at, found[at])
        if source < 0:
            s.measured[0] = s.guide[target]
            work += _measure(forward, arcs, depth, s, s.owner[target])
            continue
        node, amount, s.measured[0] = source, most - added, -1
        while node != target:
            arc = via[node]
            amount = min(amount, flow[~arc] if arc < 0 else capacity[arcs.edges[arc]] - flow[arc])
            node = arcs.heads[~arc] if arc < 0 else arcs.tails[arc]
        node = source
        while node != target:
            arc = via[node]
            if arc < 0:
                arc = ~arc
                flow[arc] -= amount
                node = arcs.heads[arc]
            else:
                if s.after[arc] == -2:
                    s.after[arc], s.first[node] = s.first[node], arc
                flow[arc] += amount
                node = arcs.tails[arc]
            s.is_open[arcs.edges[arc]] = flow[arc] < capacity[arcs.edges[arc]]
        added += amount
    return added, 0, work


@compiled
def _measure(forward: Arcs, backward: Arcs, depth: Floats, s: _State, source: int) -> int:
    """Give the nodes that were nearest to `source` to whichever is now. Returns the arcs seen."""
    guide, owner, lost = s.guide, s.owner, -3
    count, size, work = 0, 0, len(owner) // 8
    for node in range(len(owner)):
        if owner[node] == source:
            guide[node], owner[node], s.found[count], count = np.inf, lost, node, count + 1
    for node in s.found[:count]:
        nearest, away = node, 0.0 if depth[node] == 0 else np.inf
        for arc in range(backward.starts[node], backward.starts[node + 1]):
            other = backward.heads[arc]
            if guide[other] + 1 < away and s.is_open[backward.edges[arc]]:
                nearest, away = owner[other], guide[other] + 1
        if away < np.inf:
            s.via[node], size = nearest, push(s.keys, s.queue, size, away, node)
    # Breadth first, with each node of the border joining the queue when its turn comes.
    done, count = 0, 0
    while size or done < count:
        if size and (done == count or s.keys[0] <= guide[s.found[done]]):
            node, away = s.queue[0], s.keys[0]
            size = pop(s.keys, s.queue, size)
            if owner[node] != lost:
                continue
            guide[node], owner[node] = away, s.via[node]
        else:
            node, done = s.found[done], done + 1
        work += 2 * (1 + forward.starts[node + 1] - forward.starts[node])
        for arc in range(forward.starts[node], forward.starts[node + 1]):
            other = forward.heads[arc]
            if owner[other] == lost and s.is_open[forward.edges[arc]]:
                guide[other], owner[other] = guide[node] + 1, owner[node]
                s.found[count], count = other, count + 1
    return work
