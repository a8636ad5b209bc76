"""A job, checked in full."""

from functools import cached_property
from typing import Annotated, Any

from pydantic import Field, ValidationError

from equator.actions.mixture import Mixture
from equator.games.custom.building import build_custom
from equator.games.impact.building import build_impact
from equator.games.network.building import build_network
from equator.games.plan import plan_mixture
from equator.games.protocols import Game
from equator.games.reach.building import build_budget, build_coverage
from equator.games.shortfall.game import Sabotage
from equator.model.collector import collector_paused
from equator.model.custom import CustomGame
from equator.model.errors import InvalidInput
from equator.model.fields import Text
from equator.model.impact import ImpactGame
from equator.model.job import GameSpec, Task
from equator.model.network import NetworkGame
from equator.model.reach import BudgetGame, CoverageGame, Shortfall
from equator.model.validation import explain
from equator.solvers.methods import METHODS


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


def check(task: Task, game: Game) -> Mixture | None:
    """Refuse options that do not apply to the game. Returns the plan, if there is one."""
    method, given = task.solver.method, task.solver.model_dump(exclude_defaults=True)
    if method not in (usable := [name for name, m in METHODS.items() if m.applies(game)]):
        detail = f'"{method}" does not apply to this game; use one of {", ".join(usable)}'
        raise InvalidInput.at("/solver/method", detail)
    if task.plan is None:
        return None
    for name in sorted({"method", "max_actions"} & set(given)):
        detail = 'a job with a "plan" scores that plan; remove this, or the plan'
        raise InvalidInput.at(f"/solver/{name}", detail)
    return plan_mixture(task.plan, game)


def parse_job(data: Any) -> Job:
    """Check a job in full. Raises `InvalidInput`, whose problems point into `data`."""
    with collector_paused():
        try:
            job = Job.model_validate(data)
        except ValidationError as error:
            raise explain(error, Job) from None
        game = job.take_game()
        check(job, game)
    job._built.append(game)
    return job
