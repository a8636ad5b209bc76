"""The attacker's best paths against a list of actions, by label search.

A label is a way to a node, with the set of actions that catch it as a bit set. Labels leave the
queue in order of their chance of being caught, so the front of the queue is at all times a floor
under every path that is still to be found.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from equator.numerics.arrays import Floats, Ints, ints
from equator.numerics.clock import Clock
from equator.numerics.graph import Arcs, Graph, settle
from equator.numerics.heap import pop, push
from equator.numerics.kernels import compiled

Bits = NDArray[np.uint64]
MOST_WORDS = 16_000_000  # of memory for labels
SLICE = 20_000_000  # operations between looks at the clock


class Found(NamedTuple):
    floors: Floats  # for each target: no path to it is caught less often
    paths: list[tuple[int, float, Ints]]  # a target, its chance of being caught, and edges


class _Labels(NamedTuple):
    bits: Bits
    chance: Floats
    node: Ints
    edge: Ints
    parent: Ints
    rival: Ints  # the label that was settled before it at the same node
    latest: Ints  # by node
    settled: Ints  # by node
    keys: Floats
    queue: Ints
    counts: Ints  # labels made, labels queued


def search_paths(
    graph: Graph,
    targets: Ints,
    needs: Floats,
    guards: NDArray[np.bool_],
    probabilities: Floats,
    clock: Clock,
    *,
    beam: int | None = None,
    work: float = np.inf,
    keep: int = 1,
) -> Found:
    """Up to `keep` best paths to each target, among those caught less often than it needs.

    `guards[edge, action]` says whether the action guards the edge. A `beam` caps the labels at
    a node, which makes the search quick and its floors no proof.
    """
    padded = np.pad(guards, ((0, 0), (0, -guards.shape[1] % 64)))
    masks = np.packbits(padded, axis=1, bitorder="little").view(np.uint64)
    shares = np.pad(probabilities, (0, -len(probabilities) % 8)).reshape(-1, 8)
    by_byte = shares @ ((np.arange(256) >> np.arange(8)[:, None]) & 1)
    # A label is worth keeping while some target beyond its node needs more than its chance.
    slack = np.full(graph.nodes, np.inf)
    np.minimum.at(slack, targets, -needs)
    settle(graph.backward, np.zeros(graph.edge_count), slack, -1)
    room = len(graph.tails) * (beam or 64) + 1
    labels = _empty(graph.nodes, room, masks.shape[1])
    most = MOST_WORDS // (masks.shape[1] + 7)
    until = clock.work + work
    while labels.counts[1]:
        done = _advance(graph.forward, masks, by_byte, -slack, beam or 1 << 60, keep, labels)
        clock.spend(abs(done))
        if beam is None and (clock.work > until or clock.expired() or (done < 0 and room > most)):
            break
        if done < 0:
            room *= 4
            labels = _grown(labels, room)
    front = labels.keys[0] if labels.counts[1] else np.inf
    floors, paths = np.minimum(needs, front), []
    for target, node in enumerate(targets):
        ends = _chain(labels.rival, labels.latest[node])[::-1][:keep]
        for end in ends[labels.chance[ends] < needs[target]]:
            floors[target] = min(floors[target], labels.chance[end])
            edges = labels.edge[_chain(labels.parent, end)]
            paths.append((target, float(labels.chance[end]), edges[edges < graph.edge_count - 1]))
    return Found(floors, paths)


def _empty(nodes: int, room: int, words: int) -> _Labels:
    node, edge, parent, rival, queue = np.empty((5, room), np.int64)
    chance, keys = np.empty((2, room))
    bits = np.empty((room, words), np.uint64)
    bits[0], chance[0], keys[0], node[0], queue[0] = 0, 0, 0, 0, 0
    edge[0], parent[0] = np.iinfo(np.int64).max, -1
    by_node = np.full(nodes, -1), np.zeros(nodes, np.int64)
    return _Labels(bits, chance, node, edge, parent, rival, *by_node, keys, queue, ints([1, 1]))


def _grown(old: _Labels, room: int) -> _Labels:
    new = _empty(len(old.latest), room, old.bits.shape[1])
    for target, source in zip(new, old, strict=True):
        target[: len(source)] = source
    return new


@compiled
def _chain(links: Ints, label: int) -> Ints:
    chain = [0][:0]
    while label >= 0:
        chain.append(label)
        label = links[label]
    return np.array(chain)


@compiled
def _advance(
    arcs: Arcs, masks: Bits, by_byte: Floats, ceilings: Floats, beam: int, keep: int, s: _Labels
) -> int:
    """Search for a slice of time. Returns the operations done, negated if more room is needed."""
    made, size, words, work = s.counts[0], s.counts[1], masks.shape[1], 1
    while size and work < SLICE:
        label = s.queue[0]
        node = s.node[label]
        first, last = arcs.starts[node], arcs.starts[node + 1]
        if made + last - first > len(s.node):
            work = -work
            break
        size = pop(s.keys, s.queue, size)
        work += 60
        if s.settled[node] >= (beam if last > first else keep):
            continue
        rival = s.latest[node]
        while rival >= 0:
            word = 0
            while word < words and s.bits[rival, word] & ~s.bits[label, word] == 0:
                word += 1
            if word == words:
                break
            rival = s.rival[rival]
            work += 15
        if rival >= 0:
            continue
        s.rival[label], s.latest[node] = s.latest[node], label
        s.settled[node] += 1
        for arc in range(first, last):
            head, edge = arcs.heads[arc], arcs.edges[arc]
            if s.chance[label] >= ceilings[head]:
                continue
            chance = s.chance[label]
            for word in range(words):
                fresh, byte = masks[edge, word] & ~s.bits[label, word], 8 * word
                s.bits[made, word] = s.bits[label, word] | fresh
                while fresh:
                    chance += by_byte[byte, fresh & np.uint64(255)]
                    fresh, byte = fresh >> np.uint64(8), byte + 1
            work += 10 + 12 * words
            if chance < ceilings[head]:
                s.chance[made], s.node[made], s.edge[made] = chance, head, edge
                s.parent[made] = label
                size = push(s.keys, s.queue, size, chance, made)
                made += 1
    s.counts[0], s.counts[1] = made, size
    return work
