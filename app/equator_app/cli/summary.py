"""An answer in plain words."""

from collections.abc import Mapping, Sequence
from typing import Any

from equator.formats.options import count
from equator.model.result import Result
from equator_app.cli.terminal import columns, figure

Entry = Mapping[str, Any]
_NOUNS = {"network": "checkpoint", "budget": "unit", "coverage": "action", "impact": "sensor"}
_ENDINGS = {
    "time_limit": " It ran out of time; a longer --time-limit may do better.",
    "stopped": " It was stopped early.",
}
_SHOWN = 10


def summary(
    game: Entry, result: Result, marginals: Sequence[Entry], samples: Sequence[Sequence[Entry]]
) -> str:
    kind = game["kind"]
    lines = [_headline(game, result), _optimality(result)]
    if result.over_budget:
        lines.append(f"That is {count(result.over_budget, _NOUNS[kind])} more than the budget.")
    lines += filter(None, [_worst_case(kind, result.worst_case)])
    lines.append(f"Took {result.seconds:.2f} s.{_ENDINGS.get(result.termination, '')}")
    # How far a place moved to its node is worth knowing, but is seldom a cause for alarm.
    lines += [f"{'Note' if w.endswith(' away') else 'Warning'}: {w}." for w in result.warnings]
    if marginals:
        budget = kind == "budget"
        rows = [
            ["", figure(entry["marginal"]) if budget else f"{entry['marginal']:.1%}", label(entry)]
            for entry in marginals[:_SHOWN]
        ]
        lines += ["", "Units on average:" if budget else "How often each is in use:", columns(rows)]
        if len(marginals) > _SHOWN:
            lines.append(f"  and {len(marginals) - _SHOWN:,} more")
    if samples:
        lines += ["", actions(samples)]
    return "\n".join(lines)


def actions(samples: Sequence[Sequence[Entry]]) -> str:
    lines = []
    for number, sample in enumerate(samples, 1):
        lines.append(f"Action {number}:" if len(samples) > 1 else "An action, drawn at random:")
        for entry in sample:
            lines.append(
                f"  {label(entry)}" + (f" x {entry['units']}" if entry["units"] > 1 else "")
            )
        lines += [] if sample else ["  nothing"]
    return "\n".join(lines)


def label(entry: Entry) -> str:
    if "from" not in entry:
        return str(entry["id"])
    name = f"{entry['name']}, " if entry.get("name") else ""
    return f"{name}{entry['from']} to {entry['to']} (edge {entry['id']})"


def _headline(game: Entry, result: Result) -> str:
    kind = game["kind"]
    means = count(result.units, _NOUNS[kind])
    measure = {
        "network": "expected loss" if result.sense == "minimize" else "expected value intercepted",
        "budget": "expected value reached",
        "coverage": "expected value covered",
        "impact": {
            "mean": "mean impact",
            "cvar": f"mean impact in the worst {100 * (game.get('tail') or 0):g}% of scenarios",
        }.get(game.get("objective", ""), "expected impact of the worst scenario"),
    }[kind]
    if result.sense == "maximize":
        doubt = ", however the values turn out" if game.get("uncertainty") else ""
        return f"With {means} the {measure} is at least {figure(result.value)}{doubt}."
    gain = f", down from {figure(result.baseline)}" if result.value < result.baseline else ""
    return f"With {means} the {measure} is at most {figure(result.value)}{gain}."


def _optimality(result: Result) -> str:
    if result.over_budget:
        return f"No strategy within the budget can do better than {figure(result.bound)}."
    if result.gap < 1e-6:
        return "No strategy can do better."
    gap = f"{result.gap:.2%}" if result.gap >= 1e-4 else "under 0.01%"
    return f"No strategy can do better than {figure(result.bound)}, a gap of {gap}."


def _worst_case(kind: str, worst: Entry) -> str | None:
    if kind == "network" and worst.get("edges"):
        route = f"from {worst['source']} to {worst['target']}"
        caught = f"is caught {worst['caught']:.1%} of the time"
        return f"The attacker's best route runs {route}, and {caught}."
    if worst.get("scenario") is not None:
        return f"The worst scenario is {worst['scenario']}."
    if lowered := list(worst.get("values") or ()):
        more = f" and {len(lowered) - 5:,} more" if len(lowered) > 5 else ""
        return f"In the worst case these lose value: {', '.join(lowered[:5])}{more}."
    return None
