"""A maximum flow that takes on one target after another."""

import numpy as np

from equator.numerics.arrays import Floats, Ints
from equator.numerics.graph import Arcs, Graph
from equator.numerics.heap import pop, push
from equator.numerics.kernels import compiled

UNLIMITED = 1 << 40


class Flow:
    """`ring_of` is -1 until a node is cut off from the sources, and then the caller's label."""

    def __init__(self, graph: Graph, capacity: Ints) -> None:
        self._graph, self._capacity = graph, capacity
        self._flow = np.zeros((graph.edge_count, 2), np.int64)
        room = len(graph.tails) + graph.nodes
        self._scratch = (
            np.empty(room),
            np.empty(room, np.int64),
            np.zeros((4, graph.nodes), np.int64),
        )
        self.ring_of = np.full(graph.nodes, -1)

    def cut_off(self, target: int, label: int) -> tuple[int, Ints]:
        """The flow added, and the nodes newly behind the minimum cut nearest to the targets.

        Every path to the target must have an edge whose capacity is not unlimited.
        """
        graph = self._graph
        view = graph.forward, graph.backward, graph.depth, self._capacity, self._flow
        added, inside = _saturate(*view, self.ring_of, int(target), *self._scratch)
        self.ring_of[inside] = label
        return added, inside

    def cut(self) -> Ints:
        graph, inside = self._graph, self.ring_of >= 0
        entering = np.flatnonzero(inside[graph.heads] & ~inside[graph.tails])
        return np.sort(graph.edges[entering[np.isfinite(graph.depth[graph.tails[entering]])]])


@compiled
def _saturate(
    forward: Arcs,
    backward: Arcs,
    depth: Floats,
    capacity: Ints,
    flow: Ints,
    ring_of: Ints,
    target: int,
    keys: Floats,
    queue: Ints,
    marks: Ints,
) -> tuple[int, Ints]:
    """Send flow to the target until none fits. Returns how much, and the nodes newly cut off.

    Each search runs back from the target, nearest to a source first, so it seldom strays. Nodes
    already cut off are skipped, as no source can reach them. `flow[edge]` has a slot for each
    direction, the one from the lower-numbered node first.
    """
    stamps, onward, by_edge, undoing = marks[0], marks[1], marks[2], marks[3]
    added, stamp = 0, (target << 32) + 1
    while True:
        stamps[target] = stamp
        found = [target]
        size, source = push(keys, queue, 0, 0.0, target), -1
        while size and source < 0:
            node = queue[0]
            size = pop(keys, queue, size)
            for undo in range(2):
                arcs = forward if undo else backward
                for arc in range(arcs.starts[node], arcs.starts[node + 1]):
                    other, edge = arcs.heads[arc], arcs.edges[arc]
                    if stamps[other] == stamp or ring_of[other] >= 0 or depth[other] == np.inf:
                        continue
                    if undo:
                        usable = flow[edge, int(node > other)] > 0
                    else:
                        usable = flow[edge, int(other > node)] < capacity[edge]
                    if usable:
                        stamps[other], onward[other] = stamp, node
                        by_edge[other], undoing[other] = edge, undo
                        found.append(other)
                        size = push(keys, queue, size, depth[other] - 1e-9 * len(found), other)
                        if depth[other] == 0:
                            source = other
        if source < 0:
            return added, np.array(found)
        node, amount = source, UNLIMITED
        while node != target:
            edge, way = by_edge[node], int(node > onward[node])
            ahead = 0 if undoing[node] else capacity[edge] - flow[edge, way]
            node, amount = onward[node], min(amount, ahead + flow[edge, 1 - way])
        node = source
        while node != target:
            edge, way = by_edge[node], int(node > onward[node])
            undone = min(amount, flow[edge, 1 - way])
            flow[edge, 1 - way] -= undone
            flow[edge, way] += amount - undone
            node = onward[node]
        added, stamp = added + amount, stamp + 1
