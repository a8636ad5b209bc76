"""From a job to its solution."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from pydantic import PrivateAttr, ValidationError

from equator.actions.laminar import Laminar
from equator.actions.mixture import Component, Mixture
from equator.games.protocols import Game
from equator.job import Job, build, check, parse_job
from equator.model.collector import collector_paused
from equator.model.custom import CustomGame
from equator.model.errors import Stopped
from equator.model.job import GameSpec, Task
from equator.model.result import Progress, Result, Termination, relative_gap
from equator.model.validation import explain
from equator.numerics.clock import Clock, Finished, now
from equator.solvers.auto import RECIPES
from equator.solvers.methods import run
from equator.solvers.search import Search
from equator.solvers.warm_up import exercise_kernels
from equator.strategy import Strategy

__all__ = ["Progress", "Solution", "dense_marginals", "solve", "solve_job", "warm_up"]

OnProgress = Callable[[Progress], None]
ShouldStop = Callable[[], bool]


class Solution(Result):
    """A result, with the strategy that it describes."""

    _game: Game = PrivateAttr()
    _strategy: Strategy = PrivateAttr()

    @property
    def result(self) -> Result:
        return Result.model_construct(**dict(self))

    @property
    def strategy(self) -> Strategy:
        return self._strategy

    def marginals(self, dense: bool = False) -> list[dict[str, Any]]:
        """The expected units on each item in use, largest first, or on all in input order."""
        return _dense(self._game, self._strategy) if dense else self._strategy.marginals()

    def sample(self, count: int = 1, seed: int | None = None) -> list[list[dict[str, Any]]]:
        """Fresh, independent, feasible actions. They cannot be predicted unless given a seed."""
        return self._strategy.sample(count, seed)


def solve(
    game: Mapping[str, Any] | GameSpec | CustomGame,
    plan: Sequence[Mapping[str, Any]] | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
    **solver: Any,
) -> Solution:
    """Solve a game, or score `plan` in it. `solver` takes the fields of `SolverOptions`.

    Raises `InvalidInput` for a bad game or option, and `Stopped` if `should_stop` says so before
    there is any strategy.
    """
    if not isinstance(game, CustomGame):
        job = parse_job({"game": game, "plan": plan, "solver": solver})
        return solve_job(job, on_progress, should_stop)
    try:
        task = Task.model_validate({"plan": plan, "solver": solver})
    except ValidationError as error:
        raise explain(error, Task) from None
    return _solve(build(game), task, on_progress, should_stop, time.monotonic())


def solve_job(
    job: Job,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
    started: float | None = None,
) -> Solution:
    """The time limit counts from `started`, a reading of `time.monotonic`, or else from now."""
    started = time.monotonic() if started is None else started
    return _solve(job.take_game(), job, on_progress, should_stop, started)


def dense_marginals(job: Job, strategy: Strategy) -> list[dict[str, Any]]:
    """The marginal of every item of the job's game, in input order."""
    return _dense(job.take_game(), strategy)


def warm_up() -> None:
    """Compile or load every kernel, so that no solve waits for one. It is safe to fork after."""
    exercise_kernels(solve)


def _dense(game: Game, strategy: Strategy) -> list[dict[str, Any]]:
    used = {entry["id"]: entry["marginal"] for entry in strategy.marginals()}
    return [game.describe(at) | {"marginal": used.get(id_, 0.0)} for at, id_ in enumerate(game.ids)]


def _solve(
    game: Game,
    task: Task,
    on_progress: OnProgress | None,
    should_stop: ShouldStop | None,
    started: float,
) -> Solution:
    plan, options = check(task, game), task.solver
    if should_stop is not None and should_stop():
        raise Stopped
    sign = -1 if game.sense == "minimize" else 1
    shown: list[Progress] = []

    def figure(payoff: float) -> float | None:
        return sign * payoff + 0.0 if math.isfinite(payoff) else None

    def report() -> None:
        state = {
            "stage": search.stage,
            "value": figure(search.value),
            "bound": figure(search.bound),
        }
        if on_progress is not None and not (
            shown and shown[0].model_dump(include=set(state)) == state
        ):
            shown[:] = [Progress.model_validate(state | {"seconds": time.monotonic() - started})]
            on_progress(shown[0])

    deadline = now() + options.time_limit - (time.monotonic() - started)
    search = Search(game, RECIPES[type(game)], options, Clock(deadline, should_stop), report)
    with suppress(Finished):
        run(search, plan)
    return _solution(search, "plan" if plan else options.method, sign, started)


@collector_paused()
def _solution(search: Search[Game], method: str, sign: int, started: float) -> Solution:
    assert search.best is not None
    game, (mixture, verdict) = search.game, search.best
    units = max(math.ceil(component.units.sum() - 1e-7) for component in mixture.components)
    feasible = all(map(game.actions.allows, mixture.components))
    value, bound, warnings = search.value, search.bound, list(game.warnings)
    if feasible and search.gap == 0:
        bound = value  # They differ by rounding alone.
    elif not feasible:
        warnings.append(
            f"this action uses {units} units, beyond the budget of {game.actions.budget} or a "
            "limit; the bound holds for strategies that keep to those"
        )
    if search.clock.troubled and not search.gap_reached:
        warnings.append(
            "the search ended early for numerical reasons, most likely because the game's numbers "
            "differ very widely in size; `value` and `bound` still hold"
        )
    termination: Termination = search.clock.cause or "converged"
    solution = Solution(
        sense=game.sense,
        value=sign * value + 0.0,
        bound=sign * bound + 0.0,
        gap=relative_gap(value, bound) if bound > value else 0.0,
        termination="gap_reached" if search.gap_reached else termination,
        method=method,
        worst_case=verdict.worst_case(),
        warnings=warnings,
        baseline=sign * game.baseline + 0.0,
        units=units,
        over_budget=max(0, units - game.actions.budget),
        estimated=game.estimated,
        seconds=time.monotonic() - started,
    )
    solution._game, solution._strategy = game, _strategy(game, mixture)
    return solution


def _strategy(game: Game, mixture: Mixture) -> Strategy:
    used = mixture.support
    local = tuple(Component(np.searchsorted(used, c.items), c.units) for c in mixture.components)
    # Other rules are served as explicit actions, which need no rounding.
    matroid = (
        game.actions.restricted(used)
        if isinstance(game.actions, Laminar)
        else Laminar.of(game.actions.caps[used], game.actions.budget)
    )
    items = [game.describe(item) for item in used.tolist()]
    return Strategy(items, Mixture(local, mixture.probabilities), matroid)
