"""Other plans beside the answer, each valued in the game as it was stated."""

import math
from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from equator.actions.mixture import Mixture
from equator.games.accounts import in_own_sense, marginal_rows, size_of
from equator.games.impact.game import Placement
from equator.games.plan import breach
from equator.games.protocols import Game
from equator.games.reach.game import Reach
from equator.games.shortfall.game import Sabotage
from equator.model.job import Compared
from equator.numerics.clock import Clock, now
from equator.solvers.search import Search
from equator.solvers.studies.series import Series, proofs

USUAL_TAIL = 0.1
PROOF_SECONDS = 2.0  # to value a plan exactly, even once the job's time is up


def applicable(game: Game) -> list[Compared]:
    names: list[Compared] = ["fixed", "randomized"]
    if isinstance(game, Placement):
        return [*names, "mean", "worst", "cvar"]
    return [*names, "estimates"] if isinstance(game, Reach | Sabotage) else names


def comparison_rows(
    series: Series, names: Sequence[Compared], yours: Mixture | None, tail: float, is_solved: bool
) -> list[dict[str, Any]]:
    """`is_solved` says that the job's own search was `auto`'s, and so need not be repeated."""
    main, game = series.main, series.main.game
    most, found = main.options.max_actions, dict[str, Search[Game]]()
    starts = [main.mixture, *([yours] if yours else [])]
    # The fixed plans come first, so that the randomized one is never the worse.
    for name in sorted(
        set(names), key=["estimates", "mean", "worst", "cvar", "fixed", "randomized"].index
    ):
        wanted = {"fixed": 1, "estimates": 1, "randomized": None}.get(name, most)
        other = _judged_by(game, name, tail)
        if is_solved and wanted == most and _is_the_same(other, game):
            series.skip()
            found[name] = main
            continue
        # A bound on freer plans holds for shorter ones.
        bound = main.bound if other is game and (most is None or wanted == 1) else math.inf
        found[name] = series.solve(f"comparing: {name}", other, wanted, starts, bound)
        series.feed_back(found[name])
        starts.append(found[name].mixture)

    rows = []
    if yours is not None:
        broken = [breach(a, game)[1] for a in yours.components if not game.actions.allows(a)]
        rows.append(_row("yours", game, yours, tail) | ({"breaks": broken[0]} if broken else {}))
    for name in dict.fromkeys(names):
        rows.append(_row(name, game, found[name].mixture, tail, found[name]))
    return rows


def _judged_by(game: Game, name: str, tail: float) -> Game:
    if name == "estimates":
        nominal = game.nominal if isinstance(game, Sabotage) else cast(Reach, game)
        return nominal.with_reach(nominal.coverage.matrix, nominal.estimates)
    if name in {"mean", "worst", "cvar"}:
        return cast(Placement, game).with_objective(name, tail)
    return game


def _is_the_same(other: Game, game: Game) -> bool:
    if isinstance(other, Placement) and isinstance(game, Placement):
        return np.array_equal(other.shares.caps, game.shares.caps)
    return other is game


def _value(game: Game, mixture: Mixture) -> float:
    return in_own_sense(game, game.evaluate(mixture, Clock(now() + PROOF_SECONDS)).payoff)


def objectives(game: Game, mixture: Mixture, tail: float) -> dict[str, float] | None:
    """What a plan is worth by each of the measures that its kind of game has."""
    if isinstance(game, Placement):
        names = "mean", "worst", "cvar"
        return {name: _value(_judged_by(game, name, tail), mixture) for name in names} | {
            "tail": tail
        }
    if isinstance(game, Reach | Sabotage):
        hoped = _value(_judged_by(game, "estimates", tail), mixture)
        return {"estimates": hoped, "worst": _value(game, mixture)}
    return None


def _row(
    name: str, game: Game, mixture: Mixture, tail: float, search: Search[Game] | None = None
) -> dict[str, Any]:
    is_proven = search is not None and name in {"fixed", "randomized"}
    row: dict[str, Any] = {"plan": name}
    row |= proofs(search) if search and is_proven else {"value": _value(game, mixture)}
    if measures := objectives(game, mixture, tail):
        row["objectives"] = measures
    return row | size_of(game, mixture) | {"marginals": marginal_rows(game, mixture)}
