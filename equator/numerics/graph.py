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


def arcs_of(nodes: int, tails: Ints, heads: Ints, edges: Ints) -> Arcs:
    order = np.argsort(tails, kind="stable")
    return Arcs(offsets(tails, nodes), ints(tails[order]), ints(heads[order]), ints(edges[order]))


@dataclass(frozen=True, eq=False)
class Graph:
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
        count, back = len(tails), np.flatnonzero(~one_way)
        tails, heads = np.append(tails, heads[back]), np.append(heads, tails[back])
        may_leave, may_enter = np.ones(nodes, bool), np.ones(nodes, bool)
        may_leave[closed] = False
        may_leave[sources], may_enter[sources] = True, False
        keep = may_leave[tails] & may_enter[heads] & (tails != heads)
        edges = np.append(np.arange(count), back)
        return cls(nodes, tails[keep], heads[keep], edges[keep], np.unique(sources), count)

    @cached_property
    def forward(self) -> Arcs:
        return arcs_of(self.nodes, self.tails, self.heads, self.edges)

    @cached_property
    def backward(self) -> Arcs:
        return arcs_of(self.nodes, self.heads, self.tails, self.edges)

    @cached_property
    def depth(self) -> Floats:
        """Edges from the nearest source, and infinity where there is no way."""
        return self.distances(np.ones(self.edge_count))

    def distances(self, costs: Floats) -> Floats:
        return shortest_paths(self.forward, costs, self.sources, -1)[0]

    def route(self, costs: Floats, target: int) -> Ints:
        """The arcs of a cheapest path to the target, which must have one."""
        _, via = shortest_paths(self.forward, costs, self.sources, target)
        return trace(self.forward, via, target)

    def contract(self, kept: Ints) -> tuple["Graph", Ints]:
        """The graph as it is to an attacker when only the edges `kept` can be guarded.

        Returns it, and where each node went. Its edges are positions in `kept`, and one more
        edge, the last, stands for every road that is free. Its only source is node 0.
        """
        local = np.full(self.edge_count, len(kept))
        local[kept] = np.arange(len(kept))
        edges = local[self.edges]
        free = edges == len(kept)
        # With a way back from everywhere that is free to reach, all of that is one strong
        # component with the sources.
        root = self.sources[0]
        costs = np.where(local == len(kept), 0.0, np.inf)
        outside = np.flatnonzero(flood(self.forward, costs, self.sources))
        hub = np.full(len(outside), root)
        tails = np.concatenate([self.tails[free], outside, hub])
        heads = np.concatenate([self.heads[free], hub, outside])
        roads = sparse.csr_array((np.ones(len(tails), bool), (tails, heads)), (self.nodes,) * 2)
        count, labels = connected_components(roads, connection="strong")
        place = (ints(labels) - labels[root]) % count
        tails, heads = place[self.tails], place[self.heads]
        useful = (tails != heads) & (heads != 0) & np.isfinite(self.depth[self.tails])
        arcs = np.unique(np.column_stack([tails[useful], heads[useful], edges[useful]]), axis=0)
        tails, heads, edges = (ints(column) for column in arcs.T)
        return Graph(count, tails, heads, edges, ints([0]), len(kept) + 1), place


@compiled
def flood(arcs: Arcs, costs: Floats, starts: Ints) -> Flags:
    """The nodes that can be reached at a finite cost."""
    seen = np.zeros(len(arcs.starts) - 1, np.bool_)
    stack, size = np.empty(len(seen) + len(starts), np.int64), 0
    for node in starts:
        seen[node], stack[size], size = True, node, size + 1
    while size:
        size -= 1
        node = stack[size]
        for arc in range(arcs.starts[node], arcs.starts[node + 1]):
            head = arcs.heads[arc]
            if not seen[head] and costs[arcs.edges[arc]] < np.inf:
                seen[head], stack[size], size = True, head, size + 1
    return seen


@compiled
def shortest_paths(arcs: Arcs, costs: Floats, sources: Ints, goal: int) -> tuple[Floats, Ints]:
    """Dijkstra, as far as `goal` (-1 for everywhere): distances, and the arc into each node."""
    distance = np.full(len(arcs.starts) - 1, np.inf)
    for source in sources:
        distance[source] = 0.0
    return distance, settle(arcs, costs, distance, goal)


@compiled
def settle(arcs: Arcs, costs: Floats, distance: Floats, goal: int) -> Ints:
    """Dijkstra from every node whose `distance` is finite, in place."""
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


@compiled
def trace(arcs: Arcs, via: Ints, node: int) -> Ints:
    path = [0][:0]
    while via[node] >= 0:
        path.append(via[node])
        node = arcs.tails[via[node]]
    return np.array(path[::-1])
