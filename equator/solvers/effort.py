"""How hard the methods try. A *patience* is the work that a step may spend without progress."""

from typing import NamedTuple


class Steps(NamedTuple):
    """The parameters of stochastic Frank-Wolfe: the paper's K, c, u and rho."""

    iterations: int
    gradient_samples: int
    smoothing: float
    components: int = 1


class SearchEffort(NamedTuple):
    patience_share: float = 1 / 30  # of the time limit, so that a longer limit buys more effort
    resumed_share: float = 0.15  # of the patience, for a curve's point, which starts from the last
    grace_seconds: float = 0.5  # past the time limit, so that a curve's last points are not flat
    accounts_share: float = 0.1  # of a solve's work, to say what each item contributes
    least_accounts_work: float = 0.05  # likewise, so that a quick solve is explained in full
    least_progress: float = 0.1  # of the gap, when the work doubles; any less is a stall
    first_stride: float = 0.05  # of Frank-Wolfe's settling steps, to fade the early bases
    rounds: int = 3  # budgets for one large set: the paper's would unite the whole support
    unions: int = 100  # that `bicriteria` tries, since each is one lucky draw
    saturate_levels: int = 20  # bisections, which narrow the level a million times
    saturate_patience: float = 5  # its greedy runs in Python, so it needs more than most


class BoundEffort(NamedTuple):
    quick_work: float = 0.02  # for a first bound from a user's functions, which may be slow
    first_saddle_rounds: int = 20  # enough for a bound to show, before there is a good strategy
    saddle_rounds: int = 200  # by which the bound has all but settled
    thresholds: int = 60  # tried for a fixed plan under shortfall, each a greedy fill
    cut_rounds: int = 30  # of Benders cuts; later ones move the bound very little
    cuts_a_round: int = 300  # when only the costliest scenarios count


class LearningEffort(NamedTuple):
    least_replies: int = 8  # fewer leave the restricted game nothing to weigh
    most_replies: int = 80  # after which double oracle's own replies gain more
    most_exact: int = 400  # outcomes, beyond which a dense LP is slower than learning
    rounds: int = 120  # of learning an equilibrium, from the last one
    most_entries: int = 20_000_000  # of a restricted game, to bound its memory
    most_copied_entries: int = 2_000_000  # of reach, when it is copied for each set of hits
    restarts: int = 12  # of local search, from the actions that are played most


SEARCH, BOUNDS, LEARNING = SearchEffort(), BoundEffort(), LearningEffort()
