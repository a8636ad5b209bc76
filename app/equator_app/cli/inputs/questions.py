"""What is asked about a game: a fixed plan or a random one, a comparison, a curve, a score."""

from pathlib import Path
from typing import Any

from equator.formats.options import Options, Reading, quoted, refusal
from equator.model.options import SolverOptions
from equator_app.cli.flags import spelled
from equator_app.cli.inputs.building import Flags, check_shape
from equator_app.cli.inputs.draft import Draft
from equator_app.cli.inputs.values import is_file, points, split

_ANY_KIND = ("fixed", "randomized")
_COMPARED = {
    "network": _ANY_KIND,
    "budget": (*_ANY_KIND, "estimates"),
    "coverage": (*_ANY_KIND, "estimates"),
    "impact": (*_ANY_KIND, "mean", "worst", "cvar"),
}
_MONEY = ("money", "max-cost", "max_cost", "cost")
_UNITS = ("resources", "budget", "units", "checkpoints", "sensors", "sites")


def ask(draft: Draft, flags: Flags, solver: Flags, options: Flags) -> None:
    _choose_search(draft, flags, solver)
    for name in ("plan", "current"):
        if name in flags:
            origin = flags[name] if is_file(flags[name]) else spelled(name)
            try:
                draft.put(f"/{name}", _plan(draft, spelled(name), flags[name], options), origin)
            except (AttributeError, LookupError, TypeError):
                check_shape(draft)
                raise
    if "compare" in flags:
        draft.put("/compare", _compared(draft, flags["compare"]) or None, "--compare")
    elif "current" in flags and "plan" not in draft.body:
        draft.body.setdefault("compare", list(_ANY_KIND))
    if "curve" in flags:
        _ask_curve(draft, flags["curve"])


def _choose_search(draft: Draft, flags: Flags, solver: Flags) -> None:
    if (
        "fixed" in flags
        and "max_actions" in solver
        and flags["fixed"] != (solver["max_actions"] == 1)
    ):
        raise refusal(
            "", f"give --{'fixed' if flags['fixed'] else 'random'} or --max-actions, not both"
        )
    dropped = {"method", "max_actions"} if "plan" in flags else set()
    dropped |= {"max_actions"} if flags.get("fixed") is False else set()
    if isinstance(own := draft.body.get("solver"), dict):
        draft.body["solver"] = {name: own[name] for name in own if name not in dropped}
    if flags.get("fixed"):
        draft.put("/solver/max_actions", 1, "--fixed")
    for name in SolverOptions.model_fields.keys() & solver.keys():
        draft.put(f"/solver/{name}", solver[name], spelled(name))


def _plan(draft: Draft, flag: str, text: str, options: Flags) -> Any:
    """A file, or the items of one fixed action."""
    if not is_file(text):
        return [{"probability": 1, "items": draft.items.units(flag, text) if text.strip() else []}]
    from equator.formats.plans import read_plan

    reading = Reading(Options(encoding=options.get("encoding"), decimal=options.get("decimal")))
    plan = read_plan(text, Path(text).read_bytes(), reading, draft.game)
    draft.notes.extend(reading.notes)
    return plan


def _compared(draft: Draft, texts: list[str]) -> list[str]:
    known = _COMPARED.get(str(draft.game.get("kind")), _ANY_KIND)
    names: list[str] = []
    for name in (part.lower() for text in texts for part in split(text)):
        meant = {"all": known, "none": (), "random": ("randomized",)}.get(name, (name,))
        if not set(meant) <= set(known):
            raise refusal("--compare", f"{quoted(name)} is none of {', '.join(known)}, all or none")
        names += meant
    return list(dict.fromkeys(names))


def _ask_curve(draft: Draft, text: str) -> None:
    game, (word, _, numbers) = draft.game, text.lower().rpartition("=")
    units = "budget" if game.get("kind") == "budget" else "resources"
    if word and word.strip() not in (*_MONEY, *_UNITS):
        raise refusal("--curve", f"it runs over {units} or money, not {quoted(word)}")
    priced = word.strip() in _MONEY if word else "max_cost" in game and units not in game
    over, at = "max_cost" if priced else units, points("--curve", numbers, whole=not priced)
    draft.put("/curve", {"over": over, "at": at}, "--curve")
    if units not in game and "max_cost" not in game:
        draft.put(f"/game/{over}", at[-1], "--curve")
