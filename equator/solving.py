"""From a job to its solution."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, cast

import numpy as np
from pydantic import PrivateAttr, ValidationError

from equator.actions.laminar import Laminar
from equator.actions.mixture import Component, Mixture
from equator.actions.rules import Rules
from equator.games.accounts import accounts, in_own_sense, size_of
from equator.games.protocols import Explained, Game
from equator.job import Job, build, check, game_at, parse_job
from equator.model.collector import collector_paused
from equator.model.custom import CustomGame
from equator.model.errors import Stopped
from equator.model.job import GameSpec, Task
from equator.model.result import Progress, Result
from equator.model.validation import explain
from equator.numerics.arrays import ints
from equator.numerics.clock import Clock, Finished, now
from equator.solvers.auto import RECIPES
from equator.solvers.effort import SEARCH
from equator.solvers.methods import run
from equator.solvers.search import Search
from equator.solvers.studies.comparison import USUAL_TAIL, comparison_rows, objectives
from equator.solvers.studies.curve import curve_rows
from equator.solvers.studies.series import Series, offer_if_it_fits, proofs
from equator.solvers.warm_up import exercise_kernels
from equator.strategy import Strategy

__all__ = ["Progress", "Solution", "dense_marginals", "outcomes", "solve", "solve_job", "warm_up"]

OnProgress = Callable[[Progress], None]
ShouldStop = Callable[[], bool]


class Solution(Result):
    """A result, with the strategy that it describes."""

    _game: Game = PrivateAttr()
    _strategy: Strategy = PrivateAttr()
    _mixture: Mixture = PrivateAttr()

    @property
    def result(self) -> Result:
        return Result.model_construct(**dict(self))

    @property
    def strategy(self) -> Strategy:
        return self._strategy

    def marginals(self, dense: bool = False) -> list[dict[str, Any]]:
        """The expected units on each item in use, largest first, or on all in input order."""
        return _dense(self._game, self._strategy) if dense else self._strategy.marginals()

    def outcomes(self) -> list[dict[str, Any]]:
        """How each target, customer, item or scenario fares."""
        return self._game.outcome_rows(self._mixture) if isinstance(self._game, Explained) else []

    def sample(self, count: int = 1, seed: int | None = None) -> list[list[dict[str, Any]]]:
        """Fresh, independent, feasible actions. They cannot be predicted unless given a seed."""
        return self._strategy.sample(count, seed)


def solve(
    game: Mapping[str, Any] | GameSpec | CustomGame,
    plan: Sequence[Mapping[str, Any]] | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
    *,
    current: Sequence[Mapping[str, Any]] | None = None,
    compare: Sequence[str] = (),
    compare_tail: float | None = None,
    curve: Mapping[str, Any] | None = None,
    **solver: Any,
) -> Solution:
    """Solve a game, or score `plan` in it. `solver` takes the fields of `SolverOptions`.

    Raises `InvalidInput` for a bad game or option, and `Stopped` if `should_stop` says so before
    there is any strategy.
    """
    body: dict[str, Any] = {"plan": plan, "solver": solver, "current": current, "curve": curve}
    body |= {"compare": compare, "compare_tail": compare_tail}
    if not isinstance(game, CustomGame):
        job = parse_job({"game": game, **body})
        return solve_job(job, on_progress, should_stop)
    try:
        task = Task.model_validate(body)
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


def outcomes(job: Job, strategy: Strategy) -> list[dict[str, Any]]:
    """As `Solution.outcomes`, for a stored strategy of the job's game."""
    game = job.take_game()
    assert isinstance(game, Explained)
    index = dict(zip(game.ids, range(len(game.ids)), strict=True))
    return game.outcome_rows(strategy._on(ints([index[item["id"]] for item in strategy.items])))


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
    (plan, current), options = check(task, game), task.solver
    if should_stop is not None and should_stop():
        raise Stopped
    shown: list[Progress] = []

    def figure(payoff: float) -> float | None:
        return in_own_sense(game, payoff) if math.isfinite(payoff) else None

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

    whole = Clock(now() + options.time_limit - (time.monotonic() - started), should_stop)
    further = len(set(task.compare)) + (len(set(task.curve.at)) if task.curve else 0)
    clock = Clock(whole.deadline - whole.remaining / 2, should_stop) if further else whole
    search = Search(game, RECIPES[type(game)], options, clock, report)
    with suppress(Finished):
        if current is not None and plan is None:
            offer_if_it_fits(search, current)
        run(search, plan)
    studies = _studies(task, Series(search, whole, further, plan is None), current)
    return _solution(search, "plan" if plan else options.method, studies, started)


def _studies(task: Task, series: Series, current: Mixture | None) -> dict[str, Any]:
    game, studies = series.main.game, dict[str, Any]()
    spec = task.game if isinstance(task, Job) else None
    tail = task.compare_tail or getattr(spec, "tail", None) or USUAL_TAIL
    if task.compare or current is not None:
        is_solved = task.plan is None and task.solver.method == "auto"
        studies["comparison"] = comparison_rows(series, task.compare, current, tail, is_solved)
    if task.curve is not None and spec is not None:
        own = getattr(spec, task.curve.over) if task.plan is None else None
        studies["curve"] = curve_rows(
            series, task.curve, partial(game_at, spec, game, task.curve.over), own
        )
    if "comparison" in studies:
        studies["objectives"] = objectives(game, series.main.mixture, tail)
    return studies


@collector_paused()
def _solution(
    search: Search[Game], method: str, studies: dict[str, Any], started: float
) -> Solution:
    assert search.best is not None
    game, (mixture, verdict), clock = search.game, search.best, search.clock
    size, warnings = size_of(game, mixture), list(game.warnings)
    if not all(map(game.actions.allows, mixture.components)):
        warnings.append(
            f"this action uses {size['units']} units, beyond the budget of {game.actions.budget} "
            "or a limit; the bound holds for strategies that keep to those"
        )
    if size["cost"] is not None and cast(Rules, game.actions).max_cost == math.inf:
        warnings.append(
            f"the costs played no part in the choice, which counted units; this plan costs up to "
            f"{size['cost']:,.10g}. Give max_cost to keep to a sum of money"
        )
    if clock.troubled and not search.gap_reached:
        warnings.append(
            "the search ended early for numerical reasons, most likely because the game's numbers "
            "differ very widely in size; `value` and `bound` still hold"
        )
    work = SEARCH.least_accounts_work + SEARCH.accounts_share * clock.work * (clock.cause is None)
    fields: dict[str, Any] = (
        proofs(search)
        | size
        | accounts(game, mixture, verdict, search.gap <= 0.001, work)
        | studies
    )
    solution = Solution(
        sense=game.sense,
        termination="gap_reached" if search.gap_reached else clock.cause or "converged",
        method=method,
        worst_case=verdict.worst_case(),
        warnings=warnings,
        alerts=getattr(game, "alerts", []),
        baseline=in_own_sense(game, game.baseline),
        over_budget=max(0, size["units"] - game.actions.budget),
        estimated=game.estimated,
        max_actions=search.options.max_actions,
        **fields,
        seconds=time.monotonic() - started,
    )
    solution._game, solution._mixture, solution._strategy = game, mixture, _strategy(game, mixture)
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
