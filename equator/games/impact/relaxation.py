"""The linear relaxation of an impact game, by Benders cuts.

For any level up to going undetected, a scenario costs at least that level less what each placed
sensor saves below it. That is linear in the marginals, so it holds for every strategy.
"""

import numpy as np
from scipy import sparse

from equator.arrays import Floats, floats
from equator.games.impact.detections import Detections, relaxed_impacts
from equator.linear import Program, Region
from equator.matroids.laminar import Laminar
from equator.mixture import Component
from equator.search import Search

ROUNDS = 30
MOST_CUTS = 300  # a round, when only the costliest scenarios count


def relax_by_cuts(table: Detections, matroid: Laminar, caps: Floats, search: Search) -> Component:
    """Prove the relaxation's bound, and return the base nearest to its point.

    Every objective is the least, over thresholds, of the threshold plus each scenario's excess
    over it, weighted by its cap. Variables are the marginals, the excesses and the threshold.
    """
    size, count, clock = matroid.size, len(caps), search.clock
    scale, quota = search.game.scale or 1.0, floats(matroid.tree.quota)
    rows = sparse.hstack([matroid.membership, sparse.csr_array((len(quota), count + 1))])
    upper = floats(np.append(matroid.caps, np.ones(count + 1)))
    region = Region(0 * upper, upper, rows, np.full(len(quota), -np.inf), quota)
    costs = np.concatenate([np.zeros(size), caps, [1.0]])
    program, until = Program(costs, region), clock.work + search.patience
    point = centre = (matroid.nearest(np.zeros(size)) + search.mixture.marginals(size)) / 2
    allowed, most = np.zeros(count), max(MOST_CUTS, int(2 / caps.mean()))
    for turn in range(ROUNDS):
        # Cutting between the newest point and the earlier ones keeps the points from swinging.
        centre = (centre + point) / 2
        impacts, levels = relaxed_impacts(table, centre if turn < 6 else point)
        excess = (impacts / scale - allowed) * (caps > 0)
        worst = np.argsort(-excess, kind="stable")[:most]
        worst = worst[excess[worst] > 1e-7]
        if (turn >= 6 and not len(worst)) or clock.work > until or clock.expired():
            break
        saved = (levels[table.scenarios] - table.impacts).clip(0) / scale
        savings = sparse.csr_array((saved, table.sensors, table.starts), (count, size))[worst]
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
    return matroid.best_base(point)
