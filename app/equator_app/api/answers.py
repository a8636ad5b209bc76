"""Marginals, samples and reports, in each format. These run in the API or, when big, in a fork."""

from dataclasses import dataclass
from typing import Literal

import orjson

from equator.formats import export
from equator.formats.export.maps import item_shapes
from equator.job import parse_job
from equator.solving import dense_marginals, outcomes
from equator.strategy import Strategy
from equator_app.report import Answer, build
from equator_app.report.workbook import as_workbook
from equator_worker.store.layout import unpack

Format = Literal["json", "csv", "geojson"]
MEDIA_TYPES: dict[Format, str] = {
    "json": "application/json",
    "csv": "text/csv",
    "geojson": "application/geo+json",
}


@dataclass(frozen=True)
class Question:
    """`count` samples, or the marginals if it is None."""

    format: Format = "json"
    count: int | None = None
    seed: int | None = None
    dense: bool = False

    @property
    def needs_game(self) -> bool:
        return self.dense or self.format == "geojson"


def load_strategy(packed: bytes) -> Strategy:
    return Strategy.from_json(orjson.loads(unpack(packed)))


def report(
    body: bytes, strategy: Strategy, result: bytes, form: str, rows: int
) -> tuple[None, bytes]:
    job = orjson.loads(unpack(body))
    # A network's result has its targets' outcomes, and its game can take seconds to build.
    listed = job["game"]["kind"] == "network"
    fates = [] if listed else outcomes(parse_job({"game": job["game"]}), strategy)
    solved = Answer(job, orjson.loads(result), strategy.marginals(), fates)
    return None, as_workbook(solved) if form == "xlsx" else orjson.dumps(build(solved, rows))


def answer(body: bytes, strategy: Strategy, question: Question) -> tuple[None, bytes]:
    """`body` is the job's, packed; it may be empty unless the question needs the game."""
    job = orjson.loads(unpack(body)) if question.needs_game else {}
    if question.count is not None:
        return None, _samples(strategy, question.count, question, job)
    if question.dense:
        marginals = dense_marginals(parse_job({"game": job["game"]}), strategy)
    else:
        marginals = strategy.marginals()
    if question.format == "csv":
        return None, export.marginals_csv(marginals)
    if question.format == "geojson":
        shapes = item_shapes(job["game"], marginals)
        return None, orjson.dumps(export.marginals_geojson(marginals, shapes))
    return None, orjson.dumps({"marginals": marginals})


def _samples(strategy: Strategy, count: int, question: Question, job: export.Entry) -> bytes:
    if question.format == "json":
        return Sampler(strategy).json(count, question.seed)
    samples = strategy.sample(count, question.seed)
    if question.format == "csv":
        return export.samples_csv(samples)
    return orjson.dumps(export.samples_geojson(samples, item_shapes(job["game"], strategy.items)))


class Sampler:
    """Writes samples as JSON from pieces made once, since the same few items recur."""

    def __init__(self, strategy: Strategy) -> None:
        self._strategy = strategy
        self._heads = [orjson.dumps(item)[:-1] + b',"units":' for item in strategy.items]
        self._singles = [head + b"1}" for head in self._heads]

    def json(self, count: int, seed: int | None) -> bytes:
        actions = [self._action(*action) for action in self._strategy.draw(count, seed)]
        return b'{"samples":[[%b]]}' % b"],[".join(actions)

    def _action(self, items: list[int], units: list[int]) -> bytes:
        if sum(units) == len(units):
            return b",".join([self._singles[item] for item in items])
        pairs = zip(items, units, strict=True)
        return b",".join([b"%b%d}" % (self._heads[item], amount) for item, amount in pairs])
