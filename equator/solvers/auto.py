"""The best that we can do for each kind of game. A stage runs only while the gap is open."""

from typing import Any

from equator.games.custom.game import Functions
from equator.games.impact.game import Placement
from equator.games.network.game import Interdiction
from equator.games.reach.game import Reach
from equator.games.shortfall.game import Sabotage
from equator.solvers.bilinear.benders import bound_by_benders, round_benders
from equator.solvers.bilinear.learning import extend_actions, learn_replies
from equator.solvers.bilinear.restricted import RestrictedOutcomes
from equator.solvers.bilinear.saddle import bound_by_saddle, round_saddle
from equator.solvers.custom import RestrictedFunctions, bound_by_one_function
from equator.solvers.double_oracle import close_gap
from equator.solvers.effort import Steps
from equator.solvers.frank_wolfe import equator, equator_mixture
from equator.solvers.network.plans import network_plans
from equator.solvers.network.points import mend_point
from equator.solvers.network.restricted import RestrictedPaths
from equator.solvers.network.rings import bound_by_cuts, cut_edges, guard_rings
from equator.solvers.plans.fixed import bilinear_plans
from equator.solvers.plans.listed import listed_plans
from equator.solvers.search import Recipe, Search
from equator.solvers.shortfall.plans import shortfall_plans
from equator.solvers.shortfall.restricted import RestrictedHits
from equator.solvers.shortfall.saddle import bound_by_hit_shares, round_hit_shares


def auto(search: Search[Any]) -> None:
    search.restricted.add(search.mixture.components)
    for stage in search.recipe.stages:
        search.check()
        stage(search)


RECIPES: dict[type, Recipe[Any]] = {
    Interdiction: Recipe(
        bound=bound_by_cuts,
        stages=[guard_rings, equator, close_gap],
        restricted=RestrictedPaths,
        short_plans=network_plans,
        # A sample touches one path, so more checkpoints need more samples.
        steps=lambda game: Steps(400, 20 + min(game.actions.budget // 10, 80), 0.2),
        mend_point=mend_point,
        worth_playing=cut_edges,
    ),
    Reach: Recipe(
        bound=bound_by_saddle,
        stages=[equator_mixture, learn_replies, round_saddle, equator, close_gap],
        restricted=RestrictedOutcomes,
        short_plans=bilinear_plans,
        resumed=[extend_actions, round_saddle, close_gap],
        steps=lambda _: Steps(60, 1, 0.02),
    ),
    Placement: Recipe(
        bound=bound_by_benders,
        stages=[equator_mixture, round_benders, learn_replies, equator, close_gap],
        restricted=RestrictedOutcomes,
        short_plans=bilinear_plans,
        resumed=[round_benders, extend_actions, close_gap],
        steps=lambda _: Steps(60, 1, 0.02),
    ),
    Sabotage: Recipe(
        bound=bound_by_hit_shares,
        stages=[round_hit_shares, equator, close_gap],
        restricted=RestrictedHits,
        short_plans=shortfall_plans,
        steps=lambda _: Steps(60, 1, 0.02),
    ),
    Functions: Recipe(
        bound=bound_by_one_function,
        stages=[equator, close_gap],
        restricted=RestrictedFunctions,
        short_plans=listed_plans,
        steps=lambda _: Steps(40, 4, 0.02),
    ),
}
