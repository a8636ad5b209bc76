"""How hard the network methods try. Work is in the clock's units, of about a second."""

from typing import NamedTuple


class NetworkEffort(NamedTuple):
    pricing_rounds: int = 30  # of prices on the limits, which settle in a dozen or so
    pricing_work: float = 3.0  # each round is a whole flow, which a large map makes dear
    phase_tries: int = 24  # greedy runs, after which the prices are taken to have no better phase
    paths_a_round: int = 24  # more make the restricted game grow faster than it converges
    replies_a_round: int = 8  # likewise for the defender


NETWORK = NetworkEffort()
