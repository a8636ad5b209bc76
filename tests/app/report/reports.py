import re

from equator.job import parse_job
from equator.solving import solve_job
from equator_app.report import Answer, build


def answered(game, **beside):
    body = {"game": game, **beside}
    solution = solve_job(parse_job(body))
    result = solution.result.model_dump(mode="json")
    return Answer(body, result, solution.marginals(), solution.outcomes()), solution


def reported(game, **beside):
    return build(answered(game, **beside)[0])


def headline(report):
    return "".join(report["headline"].values())


def numbers(text):
    return [float(n.replace(",", "")) for n in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


def cells(report, table):
    """A table's rows by their first cell, each as a mapping from its columns' labels."""
    labels = [column["label"] for column in report["tables"][table]["columns"]]
    rows = report["tables"][table]["rows"]
    return {row["cells"][0]: dict(zip(labels, row["cells"], strict=True)) for row in rows}
