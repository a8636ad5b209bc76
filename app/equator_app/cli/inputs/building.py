"""From files and flags to a game."""

import os
import re
import sys
from pathlib import Path
from typing import Any

from equator.formats import File, read
from equator.formats.export.streets import fields
from equator.formats.options import count, quoted, refusal
from equator.formats.text.decoding import load_json
from equator.model.errors import InvalidInput, Problem
from equator_app.cli.flags import spelled
from equator_app.cli.inputs.draft import Draft
from equator_app.cli.inputs.groups import DoubtFlags, StreetFlags
from equator_app.cli.inputs.places import find_places, typed_places
from equator_app.cli.inputs.values import share
from equator_app.report.answer import WORDS

Flags = dict[str, Any]

_KINDS = {
    **dict.fromkeys(StreetFlags.model_fields, ("network",)),
    **dict.fromkeys(DoubtFlags.model_fields, ("budget", "coverage")),
    **dict.fromkeys(("objective", "tail"), ("impact",)),
}
_IDLE_GROUPS = re.compile(r"the groups .* play no part")
_PLACES = ("sources", "targets")
_ROLES = ("values", "costs", "outside")


def named_files(flags: Flags) -> list[str]:
    """Whatever among the flags may be a file that is read."""
    names = (*_ROLES, "uncertainty", "plan", "current", "clip")
    places = [*flags.get("sources", ()), *flags.get("targets", ())]
    return [*places, *(flags[name] for name in names if name in flags)]


def build_game(files: list[str], flags: Flags, options: Flags) -> Draft:
    """A job with its game, which may be incomplete. `flags` holds only those that were given."""
    given = [File("stdin", sys.stdin.buffer.read()) if file == "-" else file for file in files]
    kind: Any = flags.get("kind") or ("budget" if "budget" in flags else None)
    roles: Flags = {role: typed_places(f"--{role}", flags.get(role)) for role in _PLACES}
    roles |= {role: flags[role] for role in _ROLES if role in flags}
    try:
        imported = read(*given, kind=kind, **roles, **options)
    except InvalidInput as error:
        raise InvalidInput(_about_option(each, options, files) for each in error.problems) from None
    draft = Draft({**imported.job, "game": dict(imported.game)}, imported, files)
    for role, source in roles.items():
        if source and role in draft.game:
            draft.origins[f"/game/{role}"] = source if isinstance(source, str) else f"--{role}"
    _refuse_misfits(draft.game.get("kind"), flags)
    _state_figures(draft, flags)
    try:
        for role in _PLACES:
            if isinstance(roles[role], list) and "edges" in draft.game:
                draft.game[role] = find_places(f"--{role}", draft.game[role], draft.items)
        _state_streets(draft, flags)
        _state_doubt(draft, flags)
        _state_rules(draft, flags, replace="limit" in flags and bool(imported.job_file))
    except (AttributeError, LookupError, TypeError):
        check_shape(draft)
        raise
    for at, place in enumerate(draft.game.get("sources", ()) if "outside" in flags else ()):
        if isinstance(place, dict) and "outside" in place:
            draft.origins[f"/game/sources/{at}"] = f"--outside {flags['outside']}"
    return draft


def check_shape(draft: Draft) -> None:
    """Names cannot be looked up in a job file that is malformed; say what is wrong with it."""
    from equator.job import parse_job

    with draft.blamed():
        parse_job({"game": draft.game})


def _about_option(problem: Problem, options: Flags, files: list[str]) -> Problem:
    """The readers call an option, or a list that was typed, by its keyword."""
    if name := problem.pointer.lstrip("/"):
        where = spelled(name) if name in options else ", ".join(files)
        return Problem("", f"{where}: {problem.detail}")
    name = re.split("[:,]", problem.detail)[0]
    if name not in files and name in (*options, *_PLACES, "kind"):
        return Problem("", spelled(name) + problem.detail.removeprefix(name))
    return problem


def _refuse_misfits(kind: Any, flags: Flags) -> None:
    for name in flags:
        if kind in list(WORDS) and kind not in _KINDS.get(name, (kind,)):
            kinds = " and ".join(_KINDS[name])
            raise refusal(spelled(name), f"this is for {kinds} games, and the kind here is {kind}")


def _state_figures(draft: Draft, flags: Flags) -> None:
    for name in ("resources", "budget"):
        if name in flags:
            field = "budget" if draft.game.get("kind") == "budget" else "resources"
            draft.put(f"/game/{field}", flags[name], spelled(name))
    for name in ("payoff", "objective", "max_cost", "snap", "protectable"):
        if name in flags:
            draft.put(f"/game/{name}", flags[name], spelled(name))
    if "detection" in flags:
        draft.put("/game/detection", share("--detection", flags["detection"]), "--detection")
    is_cvar = draft.game.get("objective") == "cvar"
    if "tail" in flags:
        if not is_cvar and "compare" not in flags:
            raise refusal("--tail", "this is for --objective cvar, or for --compare")
        draft.put(
            "/game/tail" if is_cvar else "/compare_tail", share("--tail", flags["tail"]), "--tail"
        )
    elif "objective" in flags and not is_cvar:
        draft.game.pop("tail", None)
    elif "objective" in flags and "tail" not in draft.game:
        raise refusal("--objective", "cvar needs --tail, the share of scenarios, such as 5%")


def _state_streets(draft: Draft, flags: Flags) -> None:
    if "beyond" in flags:
        draft.add("sources", [{"beyond": flags["beyond"]}], "--beyond")
    if "junctions" in flags:
        nodes = [n for text in flags["junctions"] for n in draft.items.nodes("--junctions", text)]
        # A junction that the files describe keeps its own id and detection.
        rows = (
            fields(row, ("node", "id", "detection")) for row in draft.game.get("junctions") or ()
        )
        known = {str(row["node"]) for row in rows}
        new = [{"node": node} for node in dict.fromkeys(nodes) if node not in known]
        draft.add("junctions", new, "--junctions")


def _state_doubt(draft: Draft, flags: Flags) -> None:
    given = [spelled(name) for name in ("gamma", "shortfall", "uncertainty") if name in flags]
    if len(given) > 1:
        raise refusal("", f"give {given[0]} or {given[1]}, not both")
    doubt: Any
    if "gamma" in flags:
        draft.put("/game/uncertainty", {"kind": "d_norm", "gamma": flags["gamma"]}, "--gamma")
    if "shortfall" in flags:
        doubt = {"kind": "shortfall", "gamma": flags["shortfall"]}
        draft.put("/game/uncertainty", doubt, "--shortfall")
    if text := flags.get("uncertainty"):
        inline = text.lstrip().startswith("{")
        origin = "--uncertainty" if inline else text
        try:
            doubt = load_json(os.fsencode(text) if inline else Path(text).read_bytes())
        except InvalidInput as error:
            raise refusal(origin, str(error)) from None
        draft.put("/game/uncertainty", doubt, origin)
    doubt = draft.game.get("uncertainty")
    kind = doubt.get("kind") if isinstance(doubt, dict) else None
    if "drop" in flags:
        if kind != "shortfall":
            raise refusal("--drop", "also give --shortfall, how many may fall short by this much")
        draft.put("/game/uncertainty/drop", share("--drop", flags["drop"]), "--drop")
    if "floor" in flags:
        if kind not in ("d_norm", "polyhedron"):
            raise refusal("--floor", "also give --gamma, how many values may fall to this floor")
        _set_floor(draft, share("--floor", flags["floor"]))
    elif flags.get("gamma") and not any(row.get("min_value") for row in _valued(draft)):
        draft.notes.append(
            "Warning: No value has a minimum, so --gamma lets them fall to 0; --floor 50% stops "
            "them at half."
        )


def _valued(draft: Draft) -> list[dict[str, Any]]:
    """The audiences or items, which a game need not list."""
    words = WORDS[draft.game["kind"]]
    if listed := draft.game.get(words.elements):
        return [dict(fields(row, ("id", "value", "min_value"))) for row in listed]
    rows = (fields(row, words.pair_fields) for row in draft.game.get(words.pairs) or ())
    return [{"id": id_} for id_ in dict.fromkeys(str(row[words.pair_fields[1]]) for row in rows)]


def _set_floor(draft: Draft, floor: float) -> None:
    rows = _valued(draft)
    if own := sum(1 for row in rows if row.get("min_value")):
        draft.notes.append(f"--floor replaces the {count(own, 'minimum value')} in the files.")
    floored = [row | {"min_value": floor * row.get("value", 1)} for row in rows]
    draft.game[WORDS[draft.game["kind"]].elements] = floored


def _state_rules(draft: Draft, flags: Flags, replace: bool) -> None:
    if replace and (own := draft.game.pop("limits", None)):
        draft.notes.append(f"Warning: --limit replaces the job's own {count(len(own), 'limit')}.")
    for text in flags.get("require", ()):
        # What the files already require is not required a second time.
        listed, ids = list(map(str, draft.game.get("required") or ())), []
        for id_ in draft.items.units("--require", text):
            if id_ in listed and "/game/required" not in draft.origins:
                listed.remove(id_)
            else:
                ids.append(id_)
        draft.add("required", ids, "--require")
    for text in flags.get("ban", ()):
        ban = {"items": draft.items.group("--ban", text), "max": 0, "name": _title(text)}
        draft.add("limits", [ban], "--ban")
    for name, side in (("limit", "max"), ("at_least", "min")):
        for text in flags.get(name, ()):
            number, _, names = text.partition(":")
            if not number.strip().isdecimal() or not names.strip(", "):
                raise refusal(spelled(name), f"{quoted(text)} should be like 2:north,east,west")
            items = draft.items.group(spelled(name), names)
            draft.add(
                "limits",
                [{"items": items, side: int(number), "name": _title(names)}],
                spelled(name),
            )
    if flags.keys() & {"limit", "at_least", "ban", "require"} and draft.items.named_a_group:
        # The readers could not know that a flag would use the groups.
        draft.notes[:] = [note for note in draft.notes if not _IDLE_GROUPS.search(note)]


def _title(names: str) -> str:
    return names.strip() if len(names) <= 120 else f"{names[:117].strip()}..."


def require_complete(game: dict[str, Any]) -> None:
    """Name the flag for what a game lacks, where validation would name only the field."""
    needs = {
        "network": {
            "edges": "a file with the network",
            "sources": "--sources, --outside or --beyond, where the attacker may start",
            "targets": "--targets, what the attacker may go for",
            "resources": "--resources, the number of checkpoints, or --max-cost",
        },
        "budget": {"budget": "--budget, the number of units to spend, or --max-cost, the money"},
        "coverage": {"resources": "--resources, the number of sites, or --max-cost"},
        "impact": {
            "scenarios": "--values or --undetected, the impact of a scenario that goes undetected",
            "resources": "--resources, the number of sensors, or --max-cost",
        },
    }.get(str(game.get("kind")), {})
    given = {*game, *(("resources", "budget") if "max_cost" in game else ())}
    if missing := [what for field, what in needs.items() if field not in given]:
        raise refusal("", "the game also needs " + "; and ".join(missing))
