"""What `equator solve` prints and writes."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from equator.formats.export.rosters import roster_file
from equator.formats.options import refusal
from equator_app.cli import outputs
from equator_app.cli.solving import Solved
from equator_app.cli.summary import actions, shifts, summary
from equator_app.cli.terminal import as_json, emit, say
from equator_app.report import ROWS

if TYPE_CHECKING:
    from equator_app.api.rosters.schemas import RosterRequest

Entry = Mapping[str, Any]


@dataclass
class Wanted:
    output: list[Path]
    marginals: Path | None
    workbook: Path | None
    samples: int | None
    seed: int | None
    dates: dict[str, Any]
    rows: int
    json: bool

    @cached_property
    def roster(self) -> "RosterRequest | None":
        if not self.dates:
            return None
        from equator_app.cli.dates import asked_for

        return asked_for(self.dates)

    @property
    def mapped(self) -> bool:
        return any(path and outputs.form(path) == "geojson" for path in self._paths)

    @property
    def _paths(self) -> list[Path]:
        return [path for path in (*self.output, self.marginals, self.workbook) if path]

    def check(self, inputs: Sequence[str]) -> None:
        if self.roster and (self.samples or self.seed is not None):
            raise refusal("--start", "a dated roster takes neither --samples nor --sample-seed")
        outputs.check(self.output, outputs.ROSTERS if self.roster else outputs.TABLES, inputs)
        outputs.check([self.marginals], outputs.TABLES, inputs)
        outputs.check([self.workbook], [".xlsx"], inputs)
        if len(set(map(os.path.realpath, self._paths))) < len(self._paths):
            raise refusal("", "two of the files to write have one name")


def deliver(solved: Solved, wanted: Wanted, notes: list[str]) -> None:
    game, marginals = solved.body["game"], solved.marginals()
    roster = solved.roster(wanted.roster) if wanted.roster else None
    samples = solved.sample(wanted.samples or 1, wanted.seed)
    drawn = bool(roster or wanted.samples)
    document = solved.result.model_dump(mode="json")
    document |= {"marginals": marginals, "samples": samples, "notes": notes}
    document |= {"roster": roster} if roster else {}
    document |= {"id": solved.job_id} if solved.job_id else {}
    if wanted.json:
        emit(as_json(document))
    else:
        report = solved.report(max(wanted.rows, ROWS))
        say(summary(report, wanted.rows))
        if roster and not wanted.output:
            say("\n" + shifts(roster, report["posts"]))
        elif not (wanted.output and drawn) and (drawn or not report["fixed"]):
            say("\n" + actions(samples, report["posts"]))
    for path in wanted.output:
        if outputs.form(path) == "json":
            # With its job, a saved answer can describe and map the posts that it draws.
            saved = document | {"strategy": solved.strategy(), "job": solved.body}
            outputs.write(path, as_json(saved), "the answer", drawn)
        elif roster:
            name, key = solved.body.get("name"), solved.job_id or ""
            data = roster_file(roster, game, name, outputs.form(path), key)
            outputs.write(path, data, "the roster", drawn)
        elif drawn:
            data = outputs.samples_file(path, samples, lambda: game)
            outputs.write(path, data, "the roster", drawn)
        else:
            outputs.write(
                path, outputs.marginals_file(path, marginals, lambda: game), "the marginals"
            )
    if wanted.marginals:
        data = outputs.marginals_file(wanted.marginals, marginals, lambda: game)
        outputs.write(wanted.marginals, data, "the marginals")
    if wanted.workbook:
        outputs.write(wanted.workbook, solved.workbook(), "the workbook")
