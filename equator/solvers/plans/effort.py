"""How hard a plan of few actions is sought. Patience is as in `equator.solvers.effort`."""

from typing import NamedTuple


class PlanEffort(NamedTuple):
    most_draws: int = 600  # from the free strategy; more only slow the thinning
    picks: int = 20  # random subsets of the draws, in case thinning went astray
    restarts: int = 12  # of local search, each from a new subset
    candidates: int = 6  # places tried for a unit that is lifted, each a whole worst case
    most_listed: int = 10_000  # actions that can be valued one by one in a moment
    most_listed_slowly: int = 2_000  # likewise, when each takes an LP
    most_chosen_among: int = 500  # actions, for an integer program that picks a few
    bisections: int = 12  # of a network's payoff, which equal turns meet only roughly
    cut_patience: float = 5  # integer programs are the only proof, so they get longer
    tail_patience: float = 10  # a proof of CVaR takes one exact reply for each level


PLANS = PlanEffort()
