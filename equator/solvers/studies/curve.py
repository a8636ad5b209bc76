"""The value of a game as one resource grows, each point starting from the one before."""

import math
from collections.abc import Callable
from typing import Any

from equator.games.accounts import marginal_rows, size_of
from equator.games.protocols import Game
from equator.model.errors import InvalidInput
from equator.model.job import Curve
from equator.solvers.search import Search
from equator.solvers.studies.series import Series, proofs


def curve_rows(
    series: Series, curve: Curve, game_at: Callable[[float], Game], own: float | None
) -> list[dict[str, Any]]:
    """In rising order. `own` is the job's own amount, if its search solved that game."""
    most, searches = series.main.options.max_actions, dict[float, Search[Game]]()
    rows: dict[float, dict[str, Any]] = {}
    last: list[Search[Game]] = []
    for at in (amounts := sorted(set(curve.at))):
        rows[at] = {"at": int(at) if at.is_integer() else at}
        if at == own:
            series.skip()
            searches[at] = series.main
        elif last and series.is_over:
            # More of a resource takes nothing away, so the last plan holds. Its bound does not.
            rows[at] |= _row(last[0]) | {"bound": None, "gap": None}
            continue
        else:
            try:
                game = game_at(at)
            except InvalidInput as error:
                series.skip()
                rows[at]["infeasible"] = error.problems[0].detail
                continue
            starts = [search.mixture for search in last]
            starts += [series.main.mixture] * (
                own is not None and own < at and series.main not in last
            )
            bound = series.main.bound if own is not None and at < own else math.inf
            stage = f"curve, point {len(rows)} of {len(amounts)}"
            searches[at] = series.solve(stage, game, most, starts, bound, resumed=True)
            if own is not None and at < own:
                series.feed_back(searches[at])
        last = [searches[at]]
    bound = math.inf
    for at, search in reversed(searches.items()):
        # What no strategy beats with more of a resource, none beats with less.
        search.prove(bound := min(bound, search.bound))
        rows[at] |= _row(search)
    return list(rows.values())


def _row(search: Search[Game]) -> dict[str, Any]:
    game, mixture = search.game, search.mixture
    return proofs(search) | size_of(game, mixture) | {"marginals": marginal_rows(game, mixture)}
