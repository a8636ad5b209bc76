"""The streets as arrays, shortest paths on them, and their contraction around a few edges."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from equator.numerics.arrays import Flags, Floats, Ints, ints, offsets
from equator.numerics.heap import pop, push
from equator.numerics.kernels import compiled


class Arcs(NamedTuple):
    """Arcs in order of their tails. An undirected edge is two arcs."""

    starts: Ints
    tails: Ints
    heads: Ints
    edges: Ints

    def at(self, nodes: Ints) -> Ints:
        """The positions of those that leave the nodes."""
        ends = self.starts[nodes + 1]
        counts = ends - self.starts[nodes]
        return ints(np.repeat(ends - counts.cumsum(), counts) + np.arange(counts.sum()))


def arcs_of(nodes: int, tails: Ints, heads: Ints, edges: Ints) -> Arcs:
    arcs = Arcs(offsets(tails, nodes), *(np.empty(len(tails), np.int64) for _ in range(3)))
    _deal(tails, heads, edges, arcs.starts.copy(), arcs)
    return arcs


@compiled
def _deal(tails: Ints, heads: Ints, edges: Ints, slots: Ints, arcs: Arcs) -> None:
    for arc in range(len(tails)):
        at = slots[tails[arc]]
        arcs.tails[at], arcs.heads[at], arcs.edges[at] = tails[arc], heads[arc], edges[arc]
        slots[tails[arc]] = at + 1


def components(nodes: int, tails: Ints, heads: Ints, connection: str) -> Ints:
    """A label for each node's "strong" or "weak" component."""
    arcs = sparse.csr_array((np.ones(len(tails)), (tails, heads)), (nodes, nodes))
    return ints(connected_components(arcs, connection=connection)[1])


@dataclass(frozen=True, eq=False)
class Graph:
    """An edge is whatever can be guarded as one. The last stands for every arc that cannot."""

    nodes: int
    tails: Ints
    heads: Ints
    edges: Ints
    sources: Ints
    edge_count: int

    @classmethod
    def of(
        cls, nodes: int, tails: Ints, heads: Ints, one_way: Flags, sources: Ints, closed: Ints
    ) -> Self:
        """Only arcs that a path has use for: none into a source, or out of a `closed` node."""
        may_leave, may_enter = np.ones(nodes, bool), np.ones(nodes, bool)
        may_leave[closed] = False
        may_leave[sources], may_enter[sources] = True, False
        apart = tails != heads
        ahead = np.flatnonzero(apart & may_leave[tails] & may_enter[heads])
        back = np.flatnonzero(apart & ~one_way & may_leave[heads] & may_enter[tails])
        ends = np.append(tails[ahead], heads[back]), np.append(heads[ahead], tails[back])
        return cls(nodes, *ends, np.append(ahead, back), np.unique(sources), len(tails) + 1)

    def with_tolls(self, nodes: Ints) -> "Graph":
        """With a new edge for each of the nodes, which whoever enters that node must pass."""
        if not len(nodes):
            return self
        entrance, new = np.arange(self.nodes), np.arange(len(nodes))
        entrance[nodes] = self.nodes + new
        entered = ~np.isin(nodes, self.sources)
        return Graph(
            self.nodes + len(nodes),
            np.append(self.tails, self.nodes + new[entered]),
            np.append(entrance[self.heads], nodes[entered]),
            np.append(self.edges, self.free + new[entered]),
            self.sources,
            self.edge_count + len(nodes),
        )

    def with_goals(self, groups: list[Ints]) -> tuple["Graph", Ints]:
        """With one node for each group, which is reached when any of its members is."""
        sizes = ints([len(group) for group in groups])
        goals, several = ints([group[0] for group in groups]), np.flatnonzero(sizes > 1)
        if not len(several):
            return self, goals
        goals[several] = self.nodes + np.arange(len(several))
        tails = np.concatenate([self.tails, *(groups[at] for at in several)])
        heads = np.append(self.heads, np.repeat(goals[several], sizes[several]))
        edges = np.append(self.edges, np.full(sizes[several].sum(), self.free))
        nodes = self.nodes + len(several)
        return Graph(nodes, tails, heads, edges, self.sources, self.edge_count), goals

    @property
    def free(self) -> int:
        return self.edge_count - 1

    @cached_property
    def forward(self) -> Arcs:
        return arcs_of(self.nodes, self.tails, self.heads, self.edges)

    @cached_property
    def backward(self) -> Arcs:
        return arcs_of(self.nodes, self.heads, self.tails, self.edges)

    @cached_property
    def depth(self) -> Floats:
        """Edges from the nearest source, and infinity where there is no way."""
        return flood(self.forward, np.ones(self.edge_count, bool), self.sources)[0]

    def reached(self, passable: Flags) -> Flags:
        return np.isfinite(flood(self.forward, passable, self.sources)[0])

    def leading_to(self, nodes: Ints) -> Flags:
        return np.isfinite(flood(self.backward, np.ones(self.edge_count, bool), nodes)[0])

    def distances(self, costs: Floats) -> Floats:
        return self._settled(costs, -1)[0]

    def route(self, costs: Floats, target: int) -> Ints:
        """The arcs of a cheapest path to the target, which must have one."""
        return self.trace(self._settled(costs, target)[1], target)

    def _settled(self, costs: Floats, goal: int) -> tuple[Floats, Ints]:
        distance = np.full(self.nodes, np.inf)
        distance[self.sources] = 0
        return distance, settle(self.forward, costs, distance, int(goal))

    def trace(self, via: Ints, node: int) -> Ints:
        """The forward arcs that lead to the node, given the arc into each."""
        path, tails = [], self.forward.tails
        while via[node] >= 0:
            path.append(via[node])
            node = tails[path[-1]]
        return ints(path[::-1])

    def contract(self, kept: Ints) -> tuple["Graph", Ints]:
        """The graph as it is to an attacker when only the edges `kept` can be guarded.

        Returns it, and where each node went. Its edges are positions in `kept`, and then the
        free one. Its only source is node 0.
        """
        local = np.full(self.edge_count, len(kept))
        local[kept] = np.arange(len(kept))
        free = local == len(kept)
        # All that is free to reach counts as the source, and often that is most of the map.
        inside = ~self.reached(free) & np.isfinite(self.depth)
        number, entering = np.cumsum(inside) * inside, self.backward
        arcs = np.flatnonzero(inside[entering.tails])
        arcs = arcs[np.isfinite(self.depth[entering.heads[arcs]])]
        tails, heads = number[entering.heads[arcs]], number[entering.tails[arcs]]
        edges = local[entering.edges[arcs]]
        roads = edges == len(kept)
        labels = components(inside.sum() + 1, tails[roads], heads[roads], "strong")
        count = int(labels.max()) + 1
        labels = (labels - labels[0]) % count
        tails, heads = labels[tails], labels[heads]
        useful = np.flatnonzero(tails != heads)
        order = useful[np.lexsort((edges[useful], heads[useful], tails[useful]))]
        rows = ints([tails[order], heads[order], edges[order]])
        order = order[np.diff(rows, prepend=-1).any(axis=0)]
        # One more node, which no arc enters, takes all that cannot be reached.
        place = np.where(np.isfinite(self.depth), labels[number], count)
        return Graph(
            count + 1, tails[order], heads[order], edges[order], ints([0]), len(kept) + 1
        ), place


@compiled
def flood(arcs: Arcs, passable: Flags, starts: Ints) -> tuple[Floats, Ints]:
    """Breadth first: how many edges away each node is, or infinity, and the arc into it."""
    depth, via = np.full(len(arcs.starts) - 1, np.inf), np.full(len(arcs.starts) - 1, -1)
    queue, size, done = np.empty(len(depth) + len(starts), np.int64), 0, 0
    for node in starts:
        depth[node], queue[size], size = 0, node, size + 1
    while done < size:
        node, done = queue[done], done + 1
        for arc in range(arcs.starts[node], arcs.starts[node + 1]):
            head = arcs.heads[arc]
            if depth[head] == np.inf and passable[arcs.edges[arc]]:
                depth[head], via[head], queue[size], size = depth[node] + 1, arc, head, size + 1
    return depth, via


@compiled
def settle(arcs: Arcs, costs: Floats, distance: Floats, goal: int) -> Ints:
    """Dijkstra from every node whose `distance` is finite, in place, until any such `goal`."""
    via = np.full(len(distance), -1)
    room = len(arcs.heads) + len(distance)
    keys, nodes, size = np.empty(room), np.empty(room, np.int64), 0
    for node in range(len(distance)):
        if distance[node] < np.inf:
            size = push(keys, nodes, size, distance[node], node)
    while size:
        key, node = keys[0], nodes[0]
        size = pop(keys, nodes, size)
        if node == goal:
            break
        if key > distance[node]:
            continue
        for arc in range(arcs.starts[node], arcs.starts[node + 1]):
            head, further = arcs.heads[arc], key + costs[arcs.edges[arc]]
            if further < distance[head]:
                distance[head], via[head] = further, arc
                size = push(keys, nodes, size, further, head)
    return via
