"""How hard the network methods try. Work is in the clock's units, of about a second."""

from typing import NamedTuple


class NetworkEffort(NamedTuple):
    relaxing_patience: float = 5  # each round is a whole flow, which a large map makes dear
    relaxed_gap: float = 1e-5  # at which more edges could not move the relaxation visibly
    uneven_gap: float = 5e-3  # the same where detections differ, as it is then seldom met
    phase_tries: int = 24  # greedy runs, after which the prices are taken to have no better phase
    paths_a_round: int = 24  # more make the restricted game grow faster than it converges
    replies_a_round: int = 8  # likewise for the defender
    slot_bisections: int = 12  # of the payoff, which equal turns meet only roughly
    cut_patience: float = 5  # for a fixed plan's integer programs, which are its only proof
    longest_cut: float = 2  # time limits of work for one of them, so that the clock ends it
    overspent_tries: int = 20  # of those programs, each of which rules out one set
    most_whole_edges: int = 50_000  # beyond which HiGHS would not finish their first LP


class MixingEffort(NamedTuple):
    replies: int = 60  # a round, which then cost about as much as solving the restricted game
    fresh_every: int = 4  # replies; the rest start from an action that is being played
    response: float = 0.1  # of the attacker to each reply, in spreads of the payoff
    memory: float = 0.8  # of that response, from one reply to the next
    beam: int = 8  # paths an arc, in the attacker's quick search
    roughness: float = 0.2  # of what is unsettled; a finer equilibrium is wasted on a round
    slivers: float = 0.5  # of that tolerance, which may be lost by dropping the rarest actions
    small_game: int = 1_000  # entries, up to which a corner is quick, and mixes fewer actions
    actions_an_edge: int = 4  # an equilibrium needs about one, and the rest keep it central
    most_actions: int = 600  # and paths, which together hold a round to a fifth of a second
    most_paths: int = 2_000
    patience: float = 2  # before the first review, as the early rounds only find the paths
    proof_patience: float = 2  # for one proof, after which a weaker one will do


class PointEffort(NamedTuple):
    """Shares are of the gain that the bound allows."""

    fair: float = 0.05  # which `equator` may miss without a second run
    poor: float = 0.07  # which it may miss and stay one point, as in the paper
    wide_smoothing: float = 0.7  # anything from a half to 1 does nearly as well
    draws: int = 200  # of each point; more gain little, and slow the weighing


NETWORK, MIXING, POINTS = NetworkEffort(), MixingEffort(), PointEffort()
