"""The linear relaxation of an impact game, by Benders cuts.

For any level up to going undetected, a scenario costs at least that level less what each placed
sensor saves below it. That is linear in the marginals, so it holds for every strategy.
"""

import numpy as np
from scipy import sparse

from equator.actions.mixture import Component, Mixture
from equator.games.impact.detections import relaxed_impacts
from equator.games.impact.game import Placement
from equator.numerics.linear import Program
from equator.solvers.effort import BOUNDS
from equator.solvers.search import Search


def bound_by_benders(search: Search[Placement]) -> None:
    game = search.game
    everything = Component.of(np.flatnonzero(game.actions.caps))
    search.prove(game.adversary.reply(game.outcomes(everything), search.clock)[1])
    search.once(_relax)


def round_benders(search: Search[Placement]) -> None:
    """The relaxation's point is often nearly a placement, and for the mean nearly the best."""
    action = search.game.improve(search.once(_relax), search.game.estimates, search.clock)
    search.offer(Mixture.pure(action))
    search.restricted.add([action])


def _relax(search: Search[Placement]) -> Component:
    """Prove the relaxation's bound, and return the base nearest to its point.

    Every objective is the least, over thresholds, of the threshold plus each scenario's excess
    over it, weighted by its cap. Variables are the marginals, the excesses and the threshold.
    """
    seen, rules, caps = search.game.detections, search.game.actions, search.game.shares.caps
    size, count, clock = rules.size, len(caps), search.clock
    scale, own, ones = search.game.scale or 1.0, rules.region, np.ones(count + 1)
    rows = sparse.hstack([own.rows, sparse.csr_array((len(own.most), count + 1))])
    region = own._replace(
        lower=np.append(own.lower, 0 * ones), upper=np.append(own.upper, ones), rows=rows
    )
    costs = np.concatenate([np.zeros(size), caps, [1.0]])
    program, until = Program(costs, region), clock.work + search.patience
    point = centre = (rules.nearest(np.zeros(size)) + search.mixture.marginals(size)) / 2
    allowed, most = np.zeros(count), max(BOUNDS.cuts_a_round, int(2 / caps.mean()))
    for turn in range(BOUNDS.cut_rounds):
        # Cutting between the newest point and the earlier ones keeps the points from swinging.
        centre = (centre + point) / 2
        impacts, levels = relaxed_impacts(seen, centre if turn < 6 else point)
        excess = (impacts / scale - allowed) * (caps > 0)
        worst = np.argsort(-excess, kind="stable")[:most]
        worst = worst[excess[worst] > 1e-7]
        if (turn >= 6 and not len(worst)) or clock.work > until or clock.expired():
            break
        saved = (levels[seen.scenarios] - seen.impacts).clip(0) / scale
        savings = sparse.csr_array((saved, seen.sensors, seen.starts), (count, size))[worst]
        savings.eliminate_zeros()
        own = sparse.eye_array(count, format="csr")[worst]
        cuts = sparse.hstack([savings, own, np.ones((len(worst), 1))])
        least, unbounded = levels[worst] / scale, np.full(len(worst), np.inf)
        program.add_rows(cuts, least, unbounded)
        region = region._replace(
            rows=sparse.vstack([region.rows, cuts]),
            least=np.append(region.least, least),
            most=np.append(region.most, unbounded),
        )
        x, prices, _ = program.solve(clock)
        search.prove(-scale * region.lowest(costs, prices))
        if x is None or search.gap_reached:
            break
        point, allowed = x[:size], x[size:-1] + x[-1]
    return rules.best_base(point * rules.burdens[0])
