"""What a user may tell the readers, and what the readers tell the user."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from equator.formats.text.compression import TooLarge
from equator.model.errors import InvalidInput

Kind = Literal["network", "budget", "coverage", "impact"]
Mode = Literal["drive", "walk", "bike", "all"]
MAX_BYTES = 1 << 30


class Options(BaseModel):
    """Each option settles one thing that a file can leave open. None is needed otherwise."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    encoding: str | None = Field(default=None, description="The text's encoding, such as cp1251.")
    delimiter: str | None = Field(
        default=None, description="What parts a table's columns: a character, tab or space."
    )
    decimal: Literal["point", "comma"] | None = Field(
        default=None, description="The decimal mark in tables."
    )
    sheet: str | None = Field(
        default=None, description="The sheets of a workbook to read, by name."
    )
    columns: str | None = Field(
        default=None, description="Which column holds what, by name or position: from=Start,to=End."
    )
    one_way: Literal["keep", "ignore"] = Field(
        default="keep", description="ignore lets every road be travelled both ways."
    )
    directed: bool | None = Field(
        default=None, description="Whether a row or line that does not say so is one-way."
    )
    opposite_arcs: Literal["merge", "keep"] = Field(
        default="merge", description="keep gives each direction of a two-way street its own edge."
    )
    crs: str | None = Field(default=None, description="The coordinate system, such as EPSG:32618.")
    layout: Literal["long", "matrix"] | None = Field(
        default=None, description="Whether a table has one pair a row, or one pair a cell."
    )
    matrix_rows: Literal["channel", "customer", "action", "item", "scenario", "sensor"] | None = (
        Field(default=None, description="What the rows of a matrix are.")
    )
    percent: bool | None = Field(
        default=None, description="Whether bare probabilities are percentages: 12 for 12%."
    )
    probability: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description="The probability of every pair, for a table without any.",
    )
    duplicates: Literal["refuse", "first", "last", "max", "min", "combine"] = Field(
        default="refuse",
        description="What to keep of a pair that is listed with different figures.",
    )
    undetected: float | None = Field(
        default=None,
        ge=0,
        description="The impact of an undetected scenario, where no file gives it.",
    )
    layer: str | None = Field(
        default=None, description="The layers of a GeoPackage, a KML file or a zip, by name."
    )
    mode: Mode | None = Field(
        default=None,
        description="Keep the streets for this way of travel. Raw OpenStreetMap data is read for "
        "drive unless you say otherwise.",
    )
    clip: str | None = Field(
        default=None, description="Cut the map to a box, WEST,SOUTH,EAST,NORTH, or a polygon file."
    )
    tolerance: float | None = Field(
        default=None,
        ge=0,
        le=1000,
        description="Join a line's end to a line within so many metres: 1 unless you say, and 0 "
        "for raw OpenStreetMap data.",
    )
    join_crossings: bool | None = Field(
        default=None, description="Join lines wherever they cross, but for bridges and tunnels."
    )
    directions: str | None = Field(
        default=None,
        description="A direction column's codes, as in F=forward,T=backward. Others are two-way.",
    )
    radius: float | None = Field(
        default=None,
        ge=0,
        le=1e9,
        description="In metres: how far a site covers, in a table of distances; or how far a "
        "target that is given as a point extends.",
    )
    price_column: str | None = Field(
        default=None, description="The column or tag that holds each item's price, such as lanes."
    )


@dataclass
class Reading:
    """One reading of a set of files: its options, its allowance of bytes and its notes."""

    options: Options = field(default_factory=Options)
    max_bytes: int = MAX_BYTES
    kind: Kind | None = None
    spent: int = 0
    notes: list[str] = field(default_factory=list)
    role: str | None = None  # Of the file that is being parsed, if it was given one.
    chosen: set[str] = field(default_factory=set)  # Fields of `columns` that a network had.
    bundled: set[str] = field(default_factory=set)  # The paths in folders and archives.
    layers: dict[str, None] = field(default_factory=dict)  # The names of all that were seen.

    def spend(self, size: int) -> None:
        """Count unpacked bytes, and text that a format repeats by referring to it."""
        self.spent += size
        if self.spent > self.max_bytes:
            raise TooLarge(self.max_bytes)

    def note(self, where: str, text: str) -> None:
        self._add(_sentence(where, text))

    def warn(self, where: str, text: str) -> None:
        self._add(f"Warning: {_sentence(where, text)}")

    def _add(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)


@dataclass
class Found:
    """A game's fields, and what else its files showed."""

    fields: dict[str, Any]
    groups: dict[str, list[str]]
    joins: list[dict[str, float]] = field(default_factory=list)
    crossings: list[dict[str, float]] = field(default_factory=list)


def refusal(where: str, text: str) -> InvalidInput:
    """The error for a file. Text that names an option does so as: option `name=value`."""
    return InvalidInput.at("", f"{where}: {text}" if where else text)


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= 60 else f'"{text[:27]}...{text[-30:]}"'


def some(names: Collection[str], most: int = 5) -> str:
    """A few names in quotes, and how many more there are."""
    shown: Iterable[str] = islice(names, most)
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, shown)) + more


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _sentence(where: str, text: str) -> str:
    return f"{where}: {text}." if where else f"{text[0].upper()}{text[1:]}."
