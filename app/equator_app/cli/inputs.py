"""From the command line's files and flags to a job."""

import os
import re
import sys
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from pydantic import BaseModel, Field

from equator.formats import File, Options, read
from equator.formats.options import Kind, Reading, refusal
from equator.formats.plans import read_plan
from equator.formats.text.decoding import load_json
from equator.model.errors import InvalidInput
from equator_app.cli.flags import Group

_POSITION = re.compile(r"(@?)\s*(-?\d+(\.\d+)?)\s*,\s*(-?\d+(\.\d+)?)\s*(?:=(.*))?")
_FILE_LIKE = re.compile(r".*\.(csv|tsv|txt|xlsx?|json|geojson|gz)", re.I)


class GameFlags(BaseModel):
    """What a game needs beyond its files. Each replaces what a file says."""

    kind: Kind | None = Field(None, description="The kind of game, if the files do not show it.")
    sources: list[str] | None = Field(
        None, description="Where the attacker may start: a file, A,B,C or @LON,LAT. Repeatable."
    )
    targets: list[str] | None = Field(
        None, description="What they may go for: a file, A=10,B=4 or @LON,LAT=10. Repeatable."
    )
    values: str | None = Field(
        None, description="A table of customers' or items' values, or of scenarios."
    )
    resources: int | None = Field(None, description="How many checkpoints, actions or sensors.")
    budget: int | None = Field(None, description="How many units to spread over channels.")
    payoff: Literal["loss", "interception"] | None = Field(
        None, description="What a network game counts; by default the loss."
    )
    gamma: float | None = Field(
        None, description="How many of the values may turn out to be at their minimum."
    )
    uncertainty: str | None = Field(None, description="Any uncertainty set: JSON, or a file of it.")
    objective: Literal["worst", "mean", "cvar"] | None = Field(
        None, description="Which impact to minimize; by default the worst."
    )
    tail: float | None = Field(None, description="The share of scenarios that cvar averages.")
    limit: list[str] | None = Field(
        None, description="At most N units in a group, as N:ID,ID,ID. Repeatable."
    )


Files = Annotated[
    list[str],
    typer.Argument(
        help="A job or a game as JSON, or your own files, a folder or a zip; - reads stdin.",
        show_default=False,
    ),
]
GameGroup = Annotated[dict[str, Any], Group(GameFlags, "Game")]
ReadingGroup = Annotated[dict[str, Any], Group(Options, "Reading files")]


def build_job(
    files: list[str], game_flags: dict[str, Any], options: dict[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """The job's body, perhaps incomplete, and the readers' notes."""
    flags = GameFlags(**game_flags)
    imported = read(
        *(File("stdin", sys.stdin.buffer.read()) if file == "-" else file for file in files),
        kind=flags.kind or ("budget" if flags.budget is not None else None),
        sources=_places("--sources", flags.sources),
        targets=_places("--targets", flags.targets),
        values=flags.values,
        **options,
    )
    game = imported.game | flags.model_dump(
        include={"payoff", "objective", "tail"}, exclude_none=True
    )
    units = "budget" if game.get("kind") == "budget" else "resources"
    for number in (flags.resources, flags.budget):
        if number is not None:
            game[units] = number
    if flags.gamma is not None and flags.uncertainty is not None:
        raise refusal("", "give --gamma or --uncertainty, not both")
    if flags.gamma is not None:
        game["uncertainty"] = {"kind": "d_norm", "gamma": flags.gamma}
    if text := flags.uncertainty:
        inline = text.lstrip().startswith("{")
        game["uncertainty"] = load_json(os.fsencode(text) if inline else Path(text).read_bytes())
    if flags.limit:
        game["limits"] = [_limit(text) for text in flags.limit]
    return {**imported.job, "game": game}, imported.notes


def require_complete(game: dict[str, Any]) -> None:
    """Name the flag for what a game lacks, where validation would name only the field."""
    needs = {
        "network": {
            "edges": "a file with the network",
            "sources": "--sources, where the attacker may start",
            "targets": "--targets, what the attacker may go for",
            "resources": "--resources, the number of checkpoints",
        },
        "budget": {"budget": "--budget, the number of units to spend"},
        "coverage": {"resources": "--resources, the number of actions to take"},
        "impact": {
            "scenarios": "--values or --undetected, the impact of a scenario that goes undetected",
            "resources": "--resources, the number of sensors",
        },
    }.get(str(game.get("kind")), {})
    if missing := [what for field, what in needs.items() if field not in game]:
        raise refusal("", "the game also needs " + "; and ".join(missing))


def plan_of(text: str, options: dict[str, Any]) -> Any:
    """A file, or the ids of one fixed action."""
    if _is_file(text):
        shared = Options(encoding=options.get("encoding"), decimal=options.get("decimal"))
        return read_plan(text, Path(text).read_bytes(), Reading(shared))
    return [{"probability": 1, "items": _split(text)}]


def _is_file(text: str) -> bool:
    # Unlike Path.is_file, this is false rather than an error for a long list of ids.
    return os.path.isfile(text) or bool(_FILE_LIKE.fullmatch(text))  # noqa: PTH113


def _split(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]


def _places(name: str, texts: list[str] | None) -> str | list[dict[str, Any]] | None:
    if not texts:
        return None
    if any(map(_is_file, texts)):
        if len(texts) > 1:
            raise refusal(name, "give one file, or list every place")
        return texts[0]
    places: list[dict[str, Any]] = []
    for text in map(str.strip, ";".join(texts).split(";")):
        match = _POSITION.fullmatch(text)
        if match and (match[1] or (match[3] and match[5])):
            places.append({"x": float(match[2]), "y": float(match[4]), "value": match[6]})
        else:
            pairs = (part.partition("=") for part in _split(text))
            places += [{"id": node, "value": value or None} for node, _, value in pairs]
    if not places:
        raise refusal(name, "give a file or at least one place")
    return [place | {"value": place["value"] or 1} for place in places]


def _limit(text: str) -> dict[str, Any]:
    most, _, items = text.partition(":")
    if not most.strip().isdecimal() or not _split(items):
        raise InvalidInput.at("", f'--limit "{text}" should be like 2:north,east,west')
    return {"items": _split(items), "max": int(most)}
