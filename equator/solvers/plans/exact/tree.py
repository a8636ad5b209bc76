"""Best-first branch and bound, in rounds whose nodes can be worked on side by side."""

import heapq
import math
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from equator.actions.mixture import Component
from equator.numerics.arrays import Floats, ints
from equator.numerics.clock import Clock
from equator.solvers.plans.effort import TREE
from equator.solvers.plans.exact.node import Branch, Node, Variables
from equator.solvers.plans.exact.relaxation import narrowed
from equator.solvers.plans.local.annealing import Found


@dataclass
class Visit:
    """A slice of work on a node and its offspring, after which `nodes` holds what is still open."""

    tree: "Tree"
    nodes: list[Node]
    cutoff: float
    slice: float
    lessons: list[tuple[Branch, float]] = field(default_factory=list)
    found: Found | None = None
    point: Floats | None = None

    def __call__(self, clock: Clock) -> Found | None:
        while self.nodes and clock.work < self.slice and not clock.expired():
            self.nodes += self._work_on(self.nodes.pop(), clock)
        return self.found

    def _work_on(self, node: Node, clock: Clock) -> list[Node]:
        """What is left of the node after a little more work."""
        variables = self.tree.variables
        unsettled = np.count_nonzero(node.now.upper > node.now.lower)
        is_stale = node.free is None or unsettled <= TREE.narrowing * len(node.free)
        if is_stale and not node.narrow(variables, clock):
            return []
        assert node.free is not None
        if len(node.free) and node.bound > self.cutoff:
            node.tighten(self.cutoff, clock)
            if node.bound > self.cutoff and not self._has_stalled(node):
                self.point = variables.joined(node.placed + node.now.point)
                return [node]
        if node.branch is not None:
            self.lessons.append((node.branch, max(node.bound, self.cutoff)))
        if node.bound <= self.cutoff:
            return []
        self._round(node, clock)
        if np.any(node.now.upper > node.now.lower):
            return node.children(self.tree.choose(node))
        return []

    def _has_stalled(self, node: Node) -> bool:
        """Whether, at the pace of its last steps, the bound would not soon reach the cutoff."""
        history, hope = node.history, TREE.hope if node.depth else TREE.root_hope
        if len(history) < (TREE.least_turns if node.depth else TREE.least_root_turns):
            return False
        fallen = history[len(history) * 2 // 3 - 1] - history[-1]
        return not hope * fallen > history[-1] - self.cutoff or len(history) >= TREE.most_turns

    def _round(self, node: Node, clock: Clock) -> None:
        """Try the nearest whole plan, which is the only one once everything is settled."""
        now, variables = node.now, self.tree.variables
        added = np.rint(now.point).clip(now.lower, now.upper)
        if np.abs(added - now.point).max() > 0.3 and np.any(now.upper > now.lower):
            return
        units, worth = ints(variables.joined(node.placed + added)), node.secured
        worth += narrowed(node.ladders, True, added, 0 * added, now.levels)[2]
        worth += narrowed(node.chances, False, added, 0 * added, now.prices)[2]
        clock.spend(5e4 + len(node.ladders.items) + len(node.chances.items))
        better = self.found is None or worth > self.found.worth
        if better and variables.rules.allows(Component.at(units)):
            self.found = Found(worth, units)


class Tree:
    """Every plan that is worth more than `cutoff`, and than any that was found, is in a node."""

    def __init__(self, variables: Variables, root: Node) -> None:
        self.variables, self.cutoff = variables, -math.inf
        self._open: list[tuple[float, int, int, Node]] = []
        self._order, self._bytes = count(), 0
        # Pseudocosts: how far branching down and up has lowered the bound, and how often.
        self._falls, self._tries = np.zeros((2, len(root.placed))), np.zeros((2, len(root.placed)))
        self._rates = np.ones((2, len(root.placed)))
        self._push(root)

    def __len__(self) -> int:
        return len(self._open)

    @property
    def bound(self) -> float:
        return max(self.cutoff, -self._open[0][0] if self._open else -math.inf)

    def _push(self, node: Node) -> None:
        size = node.bytes // 2  # Siblings share their arrays.
        self._bytes += size
        heapq.heappush(self._open, (-node.bound, -next(self._order), size, node))

    def visits(self, most: int, cutoff: float, work: float) -> list[Visit]:
        """Of the nodes that hold up the bound or, when memory is short, of the deepest."""
        self.cutoff = max(self.cutoff, cutoff)
        if self._open and -self._open[0][0] <= self.cutoff:
            self._open, self._bytes = [], 0
        if self._bytes > TREE.most_bytes:
            self._open.sort(key=lambda entry: entry[3].depth)
            taken, self._open = self._open[-most:], self._open[:-most]
            heapq.heapify(self._open)
        else:
            taken = [heapq.heappop(self._open) for _ in range(min(most, len(self._open)))]
        self._bytes -= sum(entry[2] for entry in taken)
        return [Visit(self, [entry[3]], self.cutoff, work) for entry in taken]

    def gather(self, visits: list[Visit]) -> None:
        for visit in visits:
            for node in visit.nodes:
                self._push(node)
            for branch, bound in visit.lessons:
                place = int(branch.is_up), branch.variable
                self._falls[place] += max(0.0, branch.former_bound - bound) / branch.distance
                self._tries[place] += 1
        if self._falls.any():
            usual = self._falls.sum(1, keepdims=True) / self._tries.sum(1, keepdims=True).clip(1)
            self._rates = (self._falls + usual + 1e-3 * usual.max()) / (self._tries + 1)

    def choose(self, node: Node) -> int:
        """The variable on which both branches promise to lower the bound most."""
        now = node.now
        above = now.point.clip(now.lower, now.upper) % 1
        scores = (above * self._rates[0]) * ((1 - above) * self._rates[1])
        if above.max() < 1e-3 or not scores.any():
            scores = np.bincount(
                np.append(node.ladders.items, node.chances.items), None, len(above)
            )
            scores = (scores + 1e-3) * (now.point + 1e-3)
        return int(np.where(now.upper > now.lower, scores, -1).argmax())
