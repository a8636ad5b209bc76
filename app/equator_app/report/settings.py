"""What was asked, so that a result can be understood apart from its job."""

from collections.abc import Iterator

from equator_app.report.answer import Answer
from equator_app.report.figures import capital, exact, money
from equator_app.report.sentences import rival, uncertainty
from equator_app.report.table import Column, Table

_LISTS = {
    "edges": "Streets",
    "junctions": "Junctions that can be guarded",
    "sources": "Sources",
    "targets": "Targets",
    "scenarios": "Scenarios",
    "limits": "Limits on groups",
}


def settings_table(answer: Answer) -> Table:
    rows = [{"label": label, "setting": setting} for label, setting in _settings(answer)]
    return Table("Settings", [Column("label", "Setting"), Column("setting", "Value")], rows)


def _settings(answer: Answer) -> Iterator[tuple[str, str]]:
    game, solver = answer.game, answer.body.get("solver") or {}
    yield "Game", answer.kind
    yield "Aim", f"the {'least' if answer.minimizes else 'most'} {answer.measure}"
    if answer.scored:
        yield "Fixed or random", "your own plan, scored"
    else:
        yield (
            "Fixed or random",
            f"a {rival(answer.max_actions)}" if answer.max_actions else "random",
        )
    if answer.allowed is not None:
        yield f"{capital(answer.words.unit)}s", exact(answer.allowed)
    if game.get("max_cost") is not None:
        yield "Money", money(game["max_cost"])
    if game.get("detection") is not None:
        yield "A checkpoint catches", f"{exact(100 * game['detection'])}%"
    if doubt := uncertainty(answer):
        yield "Uncertainty", doubt
    for field, label in _LISTS.items():
        if game.get(field):
            yield label, exact(len(game[field]))
    if game.get("required"):
        yield "Required", answer.group(game["required"])
    yield "Method", answer.result["method"]
    for option, value in solver.items():
        if option not in ("method", "max_actions") and value is not None:
            yield capital(option.replace("_", " ")), exact(value) + " s" * (option == "time_limit")
