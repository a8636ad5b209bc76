"""A result in a planner's words: the sentences and tables that the page and the shell both show."""

from typing import Any

from equator.model.collector import collector_paused
from equator_app.report import sentences
from equator_app.report.alternatives import comparison_table, curve_table, gains
from equator_app.report.answer import Answer
from equator_app.report.figures import figure, gap_percent, money, seconds
from equator_app.report.outcomes import outcome_table, worst_case
from equator_app.report.plan import plan_table, rule_table
from equator_app.report.settings import settings_table
from equator_app.report.table import Table

__all__ = ["ROWS", "Answer", "build", "tables"]

ROWS = 1000


@collector_paused()
def build(answer: Answer, rows: int = ROWS) -> dict[str, Any]:
    """The report as JSON, with at most `rows` rows in a table."""
    result = answer.result
    alerts, warnings, notes = sentences.cautions(answer)
    return {
        "kind": answer.kind,
        "name": answer.body.get("name"),
        "fixed": answer.fixed,
        "scored": answer.scored,
        "measure": answer.measure,
        "headline": sentences.headline(answer),
        "proof": sentences.proof(answer),
        "alerts": alerts,
        "instruction": sentences.instruction(answer),
        "facts": [*sentences.facts(answer), *gains(answer)],
        "worst_case": worst_case(answer),
        "warnings": warnings,
        "notes": notes,
        "figures": {
            "value": answer.secured(result["value"]),
            "bound": answer.bound(result),
            "gap": gap_percent(result["gap"]),
            "baseline": figure(result["baseline"]),
            "seconds": seconds(result["seconds"]),
            "cost": None if result.get("cost") is None else money(result["cost"]),
        },
        "posts": answer.posts,
        "tables": {name: table.shown(rows) for name, table in tables(answer).items()},
    }


def tables(answer: Answer) -> dict[str, Table]:
    made = {
        "plan": plan_table(answer),
        "rules": rule_table(answer),
        "outcomes": outcome_table(answer),
        "comparison": comparison_table(answer),
        "curve": curve_table(answer),
        "settings": settings_table(answer),
    }
    return {name: table for name, table in made.items() if table is not None}
