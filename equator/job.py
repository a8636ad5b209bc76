"""A job, checked in full."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, NamedTuple, cast

from pydantic import Field, ValidationError

from equator.actions.building import allowed
from equator.actions.mixture import Mixture
from equator.actions.rules import Rules
from equator.actions.stated import MOST_UNITS, Stated
from equator.games.custom.building import build_custom
from equator.games.impact.building import build_impact
from equator.games.network.building import build_network
from equator.games.plan import plan_mixture
from equator.games.protocols import Game, Rebudgeted
from equator.games.reach.building import build_budget, build_coverage
from equator.games.shortfall.game import Sabotage
from equator.model.collector import collector_paused
from equator.model.columns import BY_COLUMNS
from equator.model.custom import CustomGame
from equator.model.errors import InvalidInput
from equator.model.fields import Text
from equator.model.impact import ImpactGame
from equator.model.job import Curve, GameSpec, Task
from equator.model.network import NetworkGame
from equator.model.reach import BudgetGame, CoverageGame, Shortfall
from equator.model.validation import explain
from equator.solvers.methods import METHODS
from equator.solvers.studies.comparison import applicable


class Job(Task):
    """A game to solve, or with `plan`, a plan to score in it."""

    game: GameSpec
    name: Annotated[Text, Field(max_length=500)] | None = None

    @cached_property
    def _built(self) -> list[Game]:
        return []

    def take_game(self) -> Game:
        """A game that no solve has touched: the one built for checking, and after that new ones."""
        with collector_paused():
            return self._built.pop() if self._built else build(self.game)


def build(spec: GameSpec | CustomGame) -> Game:
    match spec:
        case NetworkGame():
            return build_network(spec)
        case BudgetGame() | CoverageGame():
            game = build_budget(spec) if isinstance(spec, BudgetGame) else build_coverage(spec)
            doubt = spec.uncertainty
            if isinstance(doubt, Shortfall) and doubt.gamma and doubt.drop:
                return Sabotage(game, doubt.gamma, doubt.drop)
            return game
        case ImpactGame():
            return build_impact(spec)
    return build_custom(spec)


class Plans(NamedTuple):
    scored: Mixture | None
    current: Mixture | None


def check(task: Task, game: Game) -> Plans:
    """Refuse what does not apply to the game. Returns the user's own plans."""
    method, given = task.solver.method, task.solver.model_dump(exclude_defaults=True)
    if method not in (usable := [name for name, m in METHODS.items() if m.applies(game)]):
        fault = "does not apply to this game" + " and its rules" * (not game.actions.is_plain)
        detail = f'"{method}" {fault}; use one of {", ".join(usable)}'
        raise InvalidInput.at("/solver/method", detail)
    for at, name in enumerate(task.compare):
        if name not in (usual := applicable(game)):
            detail = f'"{name}" does not apply to this game; use one of {", ".join(usual)}'
            raise InvalidInput.at(f"/compare/{at}", detail)
    if task.curve is not None:
        _check_curve(task.curve, game)
    current = task.current and plan_mixture(task.current, game, "current")
    if task.plan is None:
        return Plans(None, current or None)
    for field in sorted({"method", "max_actions"} & set(given)):
        detail = 'a job with a "plan" scores that plan; remove this, or the plan'
        raise InvalidInput.at(f"/solver/{field}", detail)
    return Plans(plan_mixture(task.plan, game), current or None)


def _check_curve(curve: Curve, game: Game) -> None:
    if not isinstance(game.actions, Rules) or (stated := game.actions.stated) is None:
        raise InvalidInput.at("/curve", "a game of your own has no curve; solve it at each amount")
    if curve.over not in {stated.count_name, "max_cost"}:
        detail = f'this game has no "{curve.over}"; use "{stated.count_name}" or "max_cost"'
        raise InvalidInput.at("/curve/over", detail)
    for at, amount in enumerate(curve.at):
        if curve.over != "max_cost" and (amount % 1 or amount > MOST_UNITS):
            detail = f"should be a whole number of units, at most {MOST_UNITS:,}, not {amount:g}"
            raise InvalidInput.at(f"/curve/at/{at}", detail)


def game_at(spec: GameSpec, game: Game, over: str, amount: float) -> Game:
    """The game with another amount of one resource. Raises `InvalidInput` if its rules clash."""
    stated = cast(Stated, cast(Rules, game.actions).stated)
    if not isinstance(game, Rebudgeted):
        return build(spec.model_copy(update={over: amount if over == "max_cost" else int(amount)}))
    stated = (
        replace(stated, max_cost=amount)
        if over == "max_cost"
        else replace(stated, count=int(amount))
    )
    return game.with_actions(allowed(stated, game.ids))


def parse_job(data: Any) -> Job:
    """Check a job in full. Raises `InvalidInput`, whose problems point into `data`."""
    with collector_paused():
        try:
            job = Job.model_validate(data, context=BY_COLUMNS)
        except ValidationError as error:
            raise explain(error, Job) from None
        game = job.take_game()
        check(job, game)
    job._built.append(game)
    return job
