"""Plans of few actions on a network: the best fixed plan, and the ring schedule in equal turns."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from equator.actions.mixture import Component, Mixture
from equator.games.network.attack.attacker import escape_costs
from equator.games.network.chords import Demands
from equator.games.network.game import Interdiction
from equator.games.network.targets import SURE
from equator.numerics.arrays import Ints
from equator.numerics.linear import Program
from equator.solvers.network.effort import NETWORK
from equator.solvers.network.relaxation import Potentials, relax
from equator.solvers.network.schedules.phases import slot_schedule
from equator.solvers.search import Search


def network_plans(search: Search[Interdiction], count: int, pool: Mixture) -> None:
    game = search.game
    if count == 1:
        fixed_network_plan(search)
        return
    low, high = game.baseline, search.bound
    for _ in range(NETWORK.slot_bisections):
        search.check()
        payoff = (low + high) / 2
        plan = Mixture.of(slot_schedule(game, game.rings(search.clock), payoff, count))
        low, high = (payoff, high) if search.offer(plan) >= payoff else (low, payoff)
    # The best single action is a plan of that many too, though its bound is not theirs.
    _bisect(search, NETWORK.cut_patience * search.patience, lambda bound: None)


def fixed_network_plan(search: Search[Interdiction]) -> None:
    """Bisect on the payoff, with more work each time, for as long as some step is undecided."""
    search.begin("fixed plan")
    game = search.game
    if game.is_certain:
        # A fixed plan stops a target's every path or loses it, so it must hold a whole cut.
        rings = game.rings(search.clock)
        lost = rings.targets.payoffs(0.0)[rings.cut_sizes > game.tariff.supply]
        search.prove(min([game.ceiling, *lost]))
    work = NETWORK.cut_patience * search.patience
    while (
        not _bisect(search, work, search.prove)
        and work < NETWORK.longest_cut * search.options.time_limit
    ):
        work *= 4


def _bisect(search: Search[Interdiction], work: float, prove: Callable[[float], None]) -> bool:
    """Whether every step was decided."""
    game, low, high, decided = search.game, search.value, search.bound, True
    edges = search.game.fillers
    while high - low > max(search.slack(high), 1e-9 * abs(high), game.resolution):
        search.check()
        payoff = (low + high) / 2
        demands, below = _demands(game, payoff)
        relaxed = relax(game, demands, edges, search.clock, work, enough=1 - 1e-7)
        found, edges = relaxed.bound >= 1 - 1e-7, relaxed.edges
        answer = found and _meet(search, demands, edges, work)
        if found and isinstance(answer, bool):
            everywhere = np.union1d(np.flatnonzero(game.guardable), game.fillers)
            answer = _meet(search, demands, everywhere, work)
        if isinstance(answer, Component):
            low = max(payoff, search.offer(_trimmed(search, answer)))
        else:
            high, decided = below, decided and not answer
            prove(np.inf if answer else below)
    return decided


def _demands(game: Interdiction, payoff: float) -> tuple[Demands, float]:
    """Lengths that every path must have to secure the payoff, which is where the demands reach 1;
    and the most that a plan secures if it falls short of them."""
    targets = game.defensible.only(game.defensible.needs(payoff) > 0)
    needs = escape_costs(targets.needs(payoff).clip(max=SURE))
    lengths = escape_costs(game.detection * game.guardable).clip(max=needs.max(initial=1e-9))
    weakest = lengths.min(initial=np.inf, where=lengths > 0)
    if game.is_even:
        # Then a need is a whole number of checkpoints, and under one rule so is the relaxation.
        needs, lengths = np.ceil(needs / weakest * (1 - 1e-12)), np.sign(lengths)
        short = targets.payoffs(1 - (1 - game.best_detection) ** (needs - 1))
    else:
        short = np.where(needs <= weakest, targets.payoffs(0.0), payoff)
        needs = needs.clip(weakest)
    lines = 0 * needs[:, None], 1 / needs[:, None]
    demands = Demands(targets.nodes, 0 * targets.nodes, *lines, lengths[None], 1.0)
    return demands, min(short.max(initial=-np.inf), payoff)


def _meet(
    search: Search[Interdiction], demands: Demands, edges: Ints, work: float
) -> Component | bool:
    """An action on those edges that meets the demands, or else whether one may yet exist."""
    rules = search.game.actions
    if len(edges) > NETWORK.most_whole_edges:
        return True
    potentials = Potentials(search.game, demands, edges)
    region, costs = potentials.region, np.zeros(len(potentials.region.lower))
    costs[: len(edges)] = rules.burdens[0][edges]
    region = region._replace(lower=np.append(region.lower[:-1], region.upper[-1]))
    for _ in range(NETWORK.overspent_tries):
        x, bound = Program(costs, region).solve_whole(len(edges), search.clock, work, gap=1e30)
        if x is None:
            return bool(bound < np.inf)
        if rules.allows(action := potentials.point(np.rint(x))):
            return action
        # The program's tolerances can hide a tiny price beside a vast one: rule that set out.
        row = np.rint(x) * (costs > 0)
        region = region._replace(
            rows=sparse.vstack([region.rows, row[None]]),
            least=np.append(region.least, -np.inf),
            most=np.append(region.most, row.sum() - 1),
        )
    return True


def _trimmed(search: Search[Interdiction], action: Component) -> Mixture:
    """Without the checkpoints that gain nothing."""
    game, clock = search.game, search.clock
    secured = game.evaluate(Mixture.pure(action), clock).payoff
    for item in action.items:
        fewer = Component.of(action.items[action.items != item])
        if not clock.expired() and game.actions.allows(fewer):
            action = (
                fewer if game.evaluate(Mixture.pure(fewer), clock).payoff >= secured else action
            )
    return Mixture.pure(action)
