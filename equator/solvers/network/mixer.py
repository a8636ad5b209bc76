"""A restricted game on a few edges, solved at a central point, and replies to it."""

from collections.abc import Iterable
from typing import TypeVar

import numpy as np
from scipy import sparse

from equator.actions.mixture import Component, Mixture
from equator.games.covering.problem import Coverage
from equator.games.network.attack.attacker import escape_costs
from equator.games.network.attack.replies import Attack
from equator.games.network.game import Interdiction
from equator.numerics.arrays import Floats, Ints, ints
from equator.numerics.central import central_equilibrium
from equator.numerics.minimax import Equilibrium, Minimax, simplex
from equator.solvers.network.effort import MIXING
from equator.solvers.search import Search

T = TypeVar("T")


def rows_of(lists: list[Ints], width: int) -> sparse.csr_array:
    starts, columns = np.cumsum([0, *map(len, lists)]), np.concatenate([ints([]), *lists])
    return sparse.csr_array((np.ones(len(columns)), columns, starts), (len(lists), width))


def _best(known: dict[bytes, T], merits: Floats, most: int) -> dict[bytes, T]:
    entries = list(known.items())
    return dict(entries[at] for at in np.sort(np.argsort(-merits, kind="stable")[:most]))


class Mixer:
    """The restricted game. Its paths are kept by their positions in `edges`."""

    def __init__(self, search: Search[Interdiction], edges: Ints) -> None:
        self._rng, self._clock, game = search.rng, search.clock, search.game
        self._edges, self._rules = edges, game.actions.restricted(edges)
        self._targets, self._detection = game.targets, game.detection[edges]
        self._actions: dict[bytes, Component] = {}
        self._paths: dict[bytes, tuple[int, Ints]] = {}

    def _local(self, action: Component) -> Component:
        return Component(np.searchsorted(self._edges, action.items), action.units)

    def add(self, actions: Iterable[Component], attacks: list[Attack]) -> bool:
        """Whether any was new."""
        before = len(self._actions) + len(self._paths)
        self._actions |= {action.key: action for action in actions}
        for attack in attacks:
            path = np.sort(np.searchsorted(self._edges, attack.edges))
            self._paths[np.append(path, attack.target).tobytes()] = attack.target, path
        return len(self._actions) + len(self._paths) > before

    def solve(self, tolerance: float) -> tuple[Mixture, float]:
        """The defender's side of an equilibrium, and what that secures against these paths."""
        goals, paths = zip(*self._paths.values(), strict=True)
        self._on_paths, actions = rows_of(list(paths), len(self._edges)), [*self._actions.values()]
        self._values = self._targets.values[ints(goals)]
        self._forfeits = self._targets.forfeits[ints(goals)]
        guards = rows_of([self._local(action).items for action in actions], len(self._edges))
        costs = self._on_paths @ (guards.toarray() * escape_costs(self._detection)).T
        self._payoffs = -np.expm1(-costs.T) * self._values - self._forfeits
        self._clock.spend(1e6 + 30 * costs.size)
        self._equilibrium = self._equilibrium_within(tolerance)
        # A central point gives a sliver to every action.
        weights = self._equilibrium.defence.copy()
        order = np.argsort(weights, kind="stable")
        share = MIXING.slivers * tolerance / self._values.max()
        weights[order[weights[order].cumsum() <= min(share, 0.01)]] = 0
        return Mixture.of(actions, weights), float((weights @ self._payoffs).min() / weights.sum())

    def _equilibrium_within(self, tolerance: float) -> Equilibrium:
        if self._payoffs.size > MIXING.small_game:
            return central_equilibrium(self._payoffs, tolerance, self._clock)
        program = Minimax(simplex(len(self._values)), self._values.max())
        program.add_actions(np.zeros(len(self._payoffs)), self._payoffs)
        return program.solve(self._clock)

    def replies(self) -> tuple[list[Component], float]:
        """Good actions against the equilibrium's attack, and the best payoff among them."""
        clock, (defence, attack, level) = self._clock, self._equilibrium
        attack, values = attack.clip(0), self._values
        coverage = Coverage(self._on_paths.multiply(self._detection).T, self._rules)
        actions, found, best = list(self._actions.values()), [], -np.inf
        spread = np.sqrt(defence @ (self._payoffs - level) ** 2 @ attack) or values.max()
        seen = np.zeros(len(attack))
        count = min(MIXING.replies, len(self._edges))
        for turn, start in enumerate(self._rng.choice(len(actions), count, p=defence)):
            weights = (attack + 1e-9) * values * np.exp(seen - seen.max())
            if turn % MIXING.fresh_every:
                action = coverage.greedy(weights, clock, self._local(actions[start]))
            else:
                action = coverage.greedy(weights, clock)
            action = coverage.improve(action, weights, clock)
            payoffs = coverage.reached(action) * values - self._forfeits
            seen = (MIXING.memory * seen - MIXING.response * payoffs / spread).clip(-20, 20)
            best = max(best, float(payoffs @ attack))
            found.append(Component(self._edges[action.items], action.units))
            clock.spend(2e5)
            if clock.expired():
                break
        return found, best

    def prune(self) -> None:
        """Keep what is played most, since a round's time grows with the cube of the game."""
        defence, size = self._equilibrium.defence, len(self._edges)
        most = min(MIXING.most_actions, MIXING.actions_an_edge * size + MIXING.replies)
        self._actions = _best(self._actions, defence, most)
        self._paths = _best(self._paths, -(defence @ self._payoffs), MIXING.most_paths)
