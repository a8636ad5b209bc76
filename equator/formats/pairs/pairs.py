"""The pairs that budget, coverage and impact games are made of, and what is said of their ids."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from equator.formats.options import Reading, count, quoted, refusal, some
from equator.formats.pairs.distances import without_far_pairs
from equator.formats.rules.book import Rulebook
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import lookalikes
from equator.model.errors import InvalidInput

Refuse = Callable[[str, int], InvalidInput]
Cell = tuple[Table, int, int]  # A line and a column in it.


@dataclass(frozen=True)
class Schema:
    """A kind of game's words: `rows` pair a `first` with a `second`, and give them a `figure`."""

    kind: str
    rows: str
    first: str
    second: str
    figure: str
    subject: str  # The one of the two that has a value.
    traits: tuple[str, ...]

    def fields(self) -> tuple[str, str, str]:
        return self.first, self.second, self.figure

    @property
    def item(self) -> str:
        """The one of the two that a plan chooses."""
        return self.first if self.subject == self.second else self.second


_VALUES = ("value", "min_value")
_SCENARIO = ("undetected_impact", "probability")
SCHEMAS = {
    "budget": Schema("budget", "reach", "channel", "customer", "probability", "customer", _VALUES),
    "coverage": Schema("coverage", "covers", "action", "item", "probability", "item", _VALUES),
    "impact": Schema("impact", "impacts", "scenario", "sensor", "impact", "scenario", _SCENARIO),
}
_KEEP: dict[str, Callable[[float, float], float]] = {
    "first": lambda old, new: old,
    "last": lambda old, new: new,
    "max": max,
    "min": min,
    "combine": lambda old, new: 1 - (1 - old) * (1 - new),
}
# WST's name for the sensor that stands for "undetected", and Chama's.
_NO_SENSOR = ("-1", "undetected", "Undetected", "__DUMMY_SENSOR_UNDETECTED__")


@dataclass
class Pairs:
    schema: Schema
    reading: Reading
    figures: dict[tuple[str, str], float] = field(default_factory=dict)
    subjects: dict[str, dict[str, float]] = field(default_factory=dict)
    cells: dict[tuple[str, str], Cell] = field(default_factory=dict)  # By subject and trait.
    stated: list[tuple[str, str]] = field(default_factory=list)
    rules: Rulebook = field(init=False)

    def __post_init__(self) -> None:
        self.rules = Rulebook(self.schema.item, self.reading)

    def add(self, where: str, rows: Iterable[tuple[str, str, float]], refuse: Refuse) -> None:
        """`refuse` makes the error for the row at a position."""
        rule = self.reading.options.duplicates
        impact = self.schema.kind == "impact"
        if impact and rule == "combine":
            raise refusal(
                "duplicates", "only probabilities combine; choose first, last, max or min"
            )
        repeats = 0
        for position, (first, second, figure) in enumerate(rows):
            if impact and second in _NO_SENSOR:
                if clash := self._clash(first, "undetected_impact", figure):
                    raise refuse(clash, position)
                continue
            old = self.figures.get((first, second))
            if old is not None:
                repeats += 1
                if rule != "refuse":
                    figure = _KEEP[rule](old, figure)
                elif old != figure:
                    raise refuse(
                        f"{quoted(first)} and {quoted(second)} were paired before, with {old:g} "
                        f"and now {figure:g}; remove one, or set option `duplicates=max` "
                        f"(or min, first, last{'' if impact else ', combine'})",
                        position,
                    )
            self.figures[first, second] = figure
        if repeats:
            how = (
                "that repeat an earlier one" if rule == "refuse" else f"by the rule {quoted(rule)}"
            )
            self.reading.note(where, f"merged {repeats:,} of the pairs {how}")

    def describe(self, subject: str, trait: str, figure: float | None, cell: Cell) -> None:
        """An empty cell gives no figure, but is where one would be missing."""
        if figure is None:
            self.cells.setdefault((subject, trait), cell)
            return
        self.cells[subject, trait] = cell
        if clash := self._clash(subject, trait, figure):
            raise refusal(f"{cell[0].name}, {cell[0].unit} {cell[1]}", clash)

    def _clash(self, subject: str, trait: str, figure: float) -> str | None:
        old = self.subjects.setdefault(subject, {}).setdefault(trait, figure)
        return (
            None
            if old == figure
            else f"{quoted(subject)} had the {trait} {old:g} before, not {figure:g}"
        )

    def _where(self, subject: str, *traits: str) -> str:
        """The cell for the first of these traits that has one."""
        for trait in traits:
            if cell := self.cells.get((subject, trait)):
                table, line, column = cell
                return f"{table.name}, {table.unit} {line}, {table.label(column)}"
        return next((t.name for (_, name), (t, _, _) in self.cells.items() if name in traits), "")

    def know(self, rows: Any) -> None:
        """Take the ids of a job file's pairs, to match the tables beside it to."""
        names = self.schema.fields()[:2]
        for row in rows if isinstance(rows, list) else ():
            pair = list(map(row.get, names)) if isinstance(row, dict) else row
            if isinstance(pair, list | tuple) and len(pair) > 1:
                self.stated.append((str(pair[0]), str(pair[1])))

    def ids(self, side: str) -> dict[str, None]:
        return dict.fromkeys(p[side == self.schema.second] for p in self.figures or self.stated)

    def game_fields(self) -> dict[str, Any]:
        schema = self.schema
        first, second, figure = schema.fields()
        fields: dict[str, Any] = {}
        if schema.kind == "coverage" and self.reading.options.radius is not None:
            self.figures = without_far_pairs(self.figures)
        if self.figures:
            fields[schema.rows] = [
                {first: one, second: other, figure: number}
                for (one, other), number in self.figures.items()
            ]
            sides = {side: self.ids(side) for side in (first, second)}
            sizes = " and ".join(count(len(ids), side) for side, ids in sides.items())
            self.reading.note("", f"in all, {count(len(self.figures), 'pair')} of {sizes}")
            for side, ids in sides.items():
                for twins in lookalikes(ids):
                    self.reading.warn("", f"{some(twins)} look alike but are different {side}s")
        self._check_floors()
        self._complete()
        self._scale_weights()
        if self.subjects:
            fields[f"{schema.subject}s"] = [{"id": n, **row} for n, row in self.subjects.items()]
        items = self.ids(schema.item)
        fields |= self.rules.game_fields(items, single=schema.kind != "budget")
        if schema.kind == "budget" and (most := self.rules.most_units()):
            fields["channels"] = [
                {"id": name} | ({"max_units": most[name]} if name in most else {})
                for name in items or most
            ]
        return fields

    def _check_floors(self) -> None:
        for name, row in self.subjects.items():
            if (floor := row.get("min_value", 0)) > row.get("value", 1):
                if "value" in row:
                    cause = f"{floor:g} is above the value of {quoted(name)}, {row['value']:g}"
                    raise refusal(self._where(name, "min_value"), cause)
                cause = f"{quoted(name)} has a minimum of {floor:g} but no value; give it one"
                raise refusal(self._where(name, "value", "min_value"), cause)

    def _scale_weights(self) -> None:
        weights = {name: row.get("probability") for name, row in self.subjects.items()}
        total = sum(filter(None, weights.values()))
        if set(weights.values()) <= {None}:
            return
        for name, weight in weights.items():
            if weight is None:
                cause = f"{quoted(name)} has no probability; give one to every scenario, or none"
                raise refusal(self._where(name, "probability"), cause)
        table = self.cells[next(iter(weights)), "probability"][0]
        if total == 0:
            raise table.refuse("every scenario's probability is 0; one must be above it")
        if abs(total - 1) > 1e-6 or max(filter(None, weights.values())) > 1:
            table.warn(f"the scenarios' weights sum to {total:g}, and were scaled to sum to 1")
            for row in self.subjects.values():
                row["probability"] /= total

    def _complete(self) -> None:
        """Give every subject that is in a pair its row, and say what that assumed."""
        noun, reading = self.schema.subject, self.reading
        paired = self.ids(noun) if self.figures or self.subjects else {}
        impact = self.schema.kind == "impact"
        trait = self.schema.traits[0]
        lacking = [n for n in paired | self.subjects if trait not in self.subjects.get(n, ())]
        unpaired = [name for name in self.subjects if paired and name not in paired]
        stray = f" (in no pair: {some(unpaired, 3)})" if unpaired else ""
        which = f"{count(len(lacking), noun)}: {some(lacking, 3)}{stray}"
        default = reading.options.undetected if impact else 1.0
        if unpaired and not lacking:
            fate = "no sensor detects" if impact else "nothing reaches"
            reading.note("", f"{fate} {count(len(unpaired), noun)}: {some(unpaired, 3)}")
        if not lacking:
            return
        if default is None:
            remedy = "add a column Undetected Impact, or set option `undetected=NUMBER`"
            if len(lacking) < len(paired | self.subjects) or (self.figures and self.subjects):
                cause = f"no undetected impact is given for {which}; {remedy}"
                raise refusal(self._where(lacking[0], *self.schema.traits), cause)
            reading.warn("", f"no file gives the impact of an undetected scenario; {remedy}")
        elif not impact and not self.subjects:
            reading.note("", f"no values are given, so every {noun} is worth 1")
        else:
            tell = reading.note if impact else reading.warn
            tell(self._where(lacking[0], trait), f"assumed the {trait} {default:g} for {which}")
            for name in lacking:
                self.subjects.setdefault(name, {})[trait] = default
