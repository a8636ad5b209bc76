"""How hard a game tries to answer. Work is in the clock's units, of about a second."""

from typing import NamedTuple


class ReplyEffort(NamedTuple):
    most_branched: float = 1e12  # actions, beyond which pruning has no hope
    # HiGHS needs longer than a solve has for the first LP of a larger integer program.
    most_cover_entries: int = 60_000
    most_impact_rows: int = 300_000
    tangent_steps: int = 40  # towards a tight ceiling; more seldom prune anything
    level_steps: int = 150  # likewise for impacts, whose steps are cheaper
    proof_work: float = 5.0  # for an attacker's exact search, before a weaker proof will do
    risk_work: float = 0.05  # for each target's own risk, which proves nothing
    shortfall_work: float = 0.3  # likewise for the worst shortfall, which is asked for often
    oracle_sets: int = 8  # drawn from a point, for a user's oracle to reply to


REPLIES = ReplyEffort()
