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
    most_tried: int = 200  # actions, which take less time to value than a search takes to set up
    spare_units: int = 500  # beyond one an item; rounding a larger plan loses next to nothing
    program_patience: float = 15  # an integer program is the only proof, so it gets half the time
    stall_patience: float = 3  # before a search may count as stalled
    stall_share: float = 1 / 3  # of the work, by which the last gain had come in a stalled search
    tangent_patience: float = 0.2  # after which a slow tree gets a second opinion
    polish_patience: float = 0.5  # for closing a gap wholly, once it is small enough
    polished_gap: float = 0.001  # a user who allows more has asked for speed
    loss_ratio: float = 1e-3  # by which a loss may fall before its problem is rescaled
    first_rows: int = 30  # of a cover that is to be refuted, and three more for each unit
    row_growth: float = 0.25  # of those rows, when a plan covers them all
    range_patience: float = 0.05  # for one range of thresholds, before it is split instead


PLANS = PlanEffort()


class RoundEffort(NamedTuple):
    """Work is in the clock's units, of about a second."""

    tasks: int = 8  # a round, whatever the threads, so that their number changes no answer
    shortest: float = 3e-4  # a task's first slice, so that an easy game ends at once
    growth: float = 1.3
    longest: float = 0.02  # so that a stop is not kept waiting
    brief: float = 2e-3  # a shorter slice is not worth waking a thread for
    closing: float = 0.85  # of the root's gap; a tree that has left less is likely to close


class LocalEffort(NamedTuple):
    """Temperatures are shares of what a unit is worth at the margin."""

    cold: float = 0.003  # at which annealing is plain descent
    warm: float = 0.03  # runs start between these two, since games differ in what melts them
    hot: float = 0.25
    first_sweeps: float = 4  # moves a unit, which is about what a descent takes
    lengthening: float = 1.4  # of each run over the last
    most_sweeps: float = 5_000  # beyond which more runs do better than longer ones
    threshold_lengthening: float = 1.05  # slower, since each run also tries another threshold
    jitter: float = 0.5  # the most spread of the logarithm of a threshold that is tried
    least_units: int = 8  # that a sweep counts, since a tiny plan's moves cost next to nothing
    nearly_all: float = 0.9  # of the weight; with less covered, row weighting chases its tail


class TreeEffort(NamedTuple):
    """A *turn* is some steps of a node's relaxation, and then its bound."""

    ladder_stiffness: float = 1.0  # anything from a third to three times this does nearly as well
    chance_stiffness: float = 0.005  # only so that a price can rise from 0
    rule_stiffness: float = 0.3  # a rule has many items, each of which has many rows
    boldness: float = 0.25  # of a price's own size; more outruns the patterns that a row knows
    centring: float = 0.3  # how fast the prices of a hopeless item take up its slack
    steps: int = 10  # a turn, so that Python's share of the time is small
    steps_with_chances: int = 3  # since only a bound brings new patterns
    kept: int = 20  # patterns a row; fewer are lost before they are used
    longest_pattern: int = 16  # its strongest items; a longer one is rare, and still bounded
    least_turns: int = 7  # before a node's bound has got over the branching
    least_root_turns: int = 30
    most_turns: int = 400
    hope: float = 3  # times the bound's last fall, which must reach the cutoff, or a node branches
    root_hope: float = 30  # every node starts from the root, so it is worth more care
    narrowing: float = 0.8  # of a node's items; when fewer are left its rows are rebuilt
    most_chances: int = 1_500_000  # entries, beyond which one turn would keep a stop waiting
    most_bytes: float = 2e8  # of open nodes, past which the search goes deep to close some


ROUNDS, LOCAL, TREE = RoundEffort(), LocalEffort(), TreeEffort()
