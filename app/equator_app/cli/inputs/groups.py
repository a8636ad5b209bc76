"""The flags that state a game, its rules and what is asked about it."""

from typing import Annotated, Any, Literal

import typer
from pydantic import BaseModel, ConfigDict, Field

from equator.formats.options import Kind, Options
from equator_app.cli.flags import Group


def _flag(value: str | None, text: str) -> Any:
    return Field(None, title=value, description=text)


class _Flags(BaseModel):
    # Typer parses the values, so these models never validate, and need not take the time to build.
    model_config = ConfigDict(defer_build=True)


class GameFlags(_Flags):
    """What a game needs beyond its files. Each replaces what a file says."""

    kind: Kind | None = _flag(None, "The kind of game, if the files do not show it.")
    resources: int | None = _flag(None, "How many checkpoints, sites or sensors.")
    budget: int | None = _flag(None, "How many units to spread over channels.")
    values: str | None = _flag("FILE", "A table of audiences' or items' values, or of scenarios.")
    objective: Literal["worst", "mean", "cvar"] | None = _flag(
        None, "Which impact to minimize; by default the worst."
    )
    tail: str | None = _flag("SHARE", "The share of scenarios that cvar averages, such as 5%.")


class StreetFlags(_Flags):
    sources: list[str] | None = _flag(
        "PLACES",
        'Where the attacker may start: a file, @LON,LAT, a street, "A Road & B Road" or node ids. '
        "Repeatable.",
    )
    outside: str | None = _flag("FILE", "The attacker may start anywhere outside this polygon.")
    beyond: float | None = _flag("METRES", "Or anywhere this far from every target.")
    targets: list[str] | None = _flag(
        "PLACES", "What they may go for: as --sources, with =VALUE, as in Bank@LON,LAT=10."
    )
    detection: str | None = _flag("SHARE", "How many a checkpoint catches: 0.7, 70% or 7/10.")
    junctions: list[str] | None = _flag(
        "PLACES", 'Junctions that can hold a checkpoint: all, "A Road & B Road" or node ids.'
    )
    protectable: bool | None = _flag(None, "Whether streets can hold one; by default they can.")
    snap: Literal["street", "node"] | None = _flag(None, "What a position is joined to.")
    payoff: Literal["loss", "interception"] | None = _flag(
        None, "What is counted; by default the loss."
    )


class RuleFlags(_Flags):
    """These add to the rules that the files give."""

    max_cost: float | None = _flag("MONEY", "The most that a plan may cost.")
    costs: str | None = _flag("FILE", "A table of prices, and perhaps minimums, caps and groups.")
    require: list[str] | None = _flag(
        "ITEMS", "Always in the plan: ids or streets' names, with =N for more units. Repeatable."
    )
    ban: list[str] | None = _flag("ITEMS", "Never in the plan. Repeatable.")
    limit: list[str] | None = _flag("N:ITEMS", "At most N units in a group. Repeatable.")
    at_least: list[str] | None = _flag("N:ITEMS", "At least N units in a group. Repeatable.")


class DoubtFlags(_Flags):
    gamma: float | None = _flag(None, "How many of the values may fall to their minimum.")
    floor: str | None = _flag(
        "SHARE", "That minimum, as a share of each value, such as 50%; else the files', or 0."
    )
    shortfall: int | None = _flag(None, "How many of the chosen channels or sites may fall short.")
    drop: str | None = _flag("SHARE", "By how much; by default they fail outright.")
    uncertainty: str | None = _flag("JSON", "Any other uncertainty set, or a file of it.")


class QuestionFlags(_Flags):
    fixed: bool | None = _flag(
        "random", "One plan to keep, or a fresh draw each time, which is the default."
    )
    current: str | None = _flag("PLAN", "Today's plan, to see beside ours: items, or a file.")
    compare: list[str] | None = _flag(
        "PLANS", "Any of fixed, randomized, estimates, mean, worst and cvar; or all, or none."
    )
    curve: str | None = _flag(
        "RANGE", "What more would buy: 1..10, 2,4,8, or money=20000..100000:20000."
    )
    plan: str | None = _flag("PLAN", "Only score this plan: items, a roster or JSON.")


class RosterFlags(_Flags):
    start: str | None = _flag("DATE", "Draw a roster from this day on, such as 2027-01-04.")
    days: int | None = _flag(None, "For how many days; by default 7.")
    shifts: str | None = _flag("NAMES", "The shifts of a day, such as day,night. Each is a draw.")
    teams: str | None = _flag("NAMES", "Teams, which are dealt to the posts at random.")


Files = Annotated[
    list[str],
    typer.Argument(
        help="A job or a game as JSON, or your own files, a folder or a zip; - reads stdin.",
        show_default=False,
    ),
]
GameGroup = Annotated[dict[str, Any], Group(GameFlags, "Game")]
StreetGroup = Annotated[dict[str, Any], Group(StreetFlags, "Streets")]
RuleGroup = Annotated[dict[str, Any], Group(RuleFlags, "Rules")]
DoubtGroup = Annotated[dict[str, Any], Group(DoubtFlags, "If the estimates are wrong")]
QuestionGroup = Annotated[dict[str, Any], Group(QuestionFlags, "What to find out")]
ReadingGroup = Annotated[dict[str, Any], Group(Options, "Reading files")]
RosterGroup = Annotated[dict[str, Any], Group(RosterFlags, "A dated roster")]
