"""What a report is made from, and what each kind of game calls its parts."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from equator.formats.export.posts import Post, describe_on, label
from equator.formats.export.streets import Entry, StreetMap, fields
from equator_app.report.figures import NOISE, exact, figure, is_closed, secured, series


class Words(NamedTuple):
    unit: str
    item: str
    element: str
    # Where the game lists its elements, and its pairs of an item and an element.
    elements: str = ""
    pairs: str = ""
    pair_fields: tuple[str, ...] = ()


WORDS = {
    "network": Words("checkpoint", "post", "target", "targets"),
    "budget": Words("unit", "channel", "audience", "customers", "reach", ("channel", "customer")),
    "coverage": Words("site", "site", "item", "items", "covers", ("action", "item")),
    "impact": Words("sensor", "sensor", "scenario", "scenarios", "impacts", ("scenario", "sensor")),
}


def item_ids(game: Entry) -> list[str]:
    """The channels, sites or sensors of a game, as JSON, in its own order."""
    words = WORDS[game["kind"]]
    key = words.pair_fields[game["kind"] == "impact"]
    ids = [fields(row, ("id",)).get("id") for row in game.get("channels") or ()]
    ids += [fields(row, words.pair_fields).get(key) for row in game.get(words.pairs) or ()]
    return list(dict.fromkeys(map(str, ids)))


@dataclass
class Answer:
    """A job's body and result as JSON. A result that an older release stored lacks some fields."""

    body: Entry
    result: Entry
    marginals: Sequence[Entry]
    outcomes: Sequence[Entry] = ()

    @property
    def game(self) -> Entry:
        game: Entry = self.body["game"]
        return game

    @property
    def kind(self) -> str:
        return str(self.game["kind"])

    @property
    def words(self) -> Words:
        return WORDS[self.kind]

    @property
    def scored(self) -> bool:
        return bool(self.result["method"] == "plan")

    @property
    def minimizes(self) -> bool:
        return bool(self.result["sense"] == "minimize")

    @property
    def allowed(self) -> int | None:
        """The units that an action may use, if the game counts them."""
        return self.game.get("budget" if self.kind == "budget" else "resources")

    @property
    def max_actions(self) -> int | None:
        """The bound may hold only for plans this short."""
        asked = (self.body.get("solver") or {}).get("max_actions")
        return self.result.get("max_actions") or asked

    @cached_property
    def fixed(self) -> bool:
        if self.result.get("fixed") is not None:
            return bool(self.result["fixed"])
        # Several units on average may still be a mixture; none but one on each item cannot.
        ones = all(abs(entry["marginal"] - 1) < NOISE for entry in self.marginals)
        one_set = self.result["method"] in ("greedy", "saturate", "bicriteria")
        one_plan = len(self.body.get("plan") or ()) == 1
        return self.max_actions == 1 or one_set or one_plan or (ones and self.kind != "budget")

    @property
    def measure(self) -> str:
        """What `value` measures."""
        return self.measure_of(self.fixed)

    def measure_of(self, fixed: bool) -> str:
        """The impact of fixed sensors is certain; that of drawn ones is an expectation."""
        if self.kind == "network":
            return "expected loss" if self.minimizes else "expected value intercepted"
        if self.kind != "impact":
            return f"expected value {'reached' if self.kind == 'budget' else 'covered'}"
        impact = "impact" if fixed else "expected impact"
        match self.game.get("objective"):
            case "mean":
                return "mean impact"
            case "cvar":
                return f"mean {impact} of the worst {exact(100 * self.game['tail'])}% of scenarios"
        return f"{impact} of the worst scenario"

    @property
    def doubt(self) -> Entry:
        """The uncertainty, or nothing if it leaves the adversary no choice."""
        doubt: Entry = self.game.get("uncertainty") or {}
        return {} if doubt.get("gamma") == 0 or doubt.get("drop") == 0 else doubt

    @cached_property
    def prices(self) -> dict[str, float]:
        rows = (fields(row, ("id", "cost")) for row in self.game.get("costs") or ())
        return {str(row["id"]): row["cost"] for row in rows}

    def price(self, entry: Entry) -> float | None:
        if not self.prices and self.game.get("max_cost") is None:
            return None
        return self.prices.get(entry["id"], self.prices.get(entry.get("edge", ""), 1.0))

    @cached_property
    def required(self) -> set[str]:
        marked = {row["id"] for row in self.result.get("contributions") or () if row["required"]}
        return marked | set(map(str, self.game.get("required") or ()))

    @cached_property
    def streets(self) -> StreetMap:
        return StreetMap(self.game)

    @cached_property
    def posts(self) -> dict[str, Post]:
        return describe_on(self.streets, self._mentioned()) if self.kind == "network" else {}

    def label(self, entry: Entry) -> str:
        return label(entry, self.posts)

    def ordered(self, entries: Sequence[Entry]) -> list[Entry]:
        """The most used first, and then by name, with 9 before 10."""

        def place(entry: Entry) -> tuple[float, str]:
            name = re.sub(r"\d+", lambda digits: digits[0].zfill(20), self.label(entry))
            return -round(entry["marginal"], 9), name.casefold()

        return sorted(entries, key=place)

    def group(self, ids: Sequence[str | int]) -> str:
        """A few of a group's items, by their streets' names where they have any."""
        streets = (self.streets.by_id.get(str(id_)) for id_ in ids)
        names = (street and street.name for street in streets)
        named = [name or str(id_) for name, id_ in zip(names, ids, strict=True)]
        return series(list(dict.fromkeys(named)), 4)

    def secured(self, value: float) -> str:
        return secured(value, self.result["sense"])

    def unbeaten(self, bound: float) -> str:
        """What no plan beats, never rounded into a stronger claim."""
        return figure(bound, math.floor if self.minimizes else math.ceil)

    def bound(self, plan: Entry) -> str:
        """A bound that meets the value reads as the value does, though they round apart."""
        return self.secured(plan["value"]) if is_closed(plan) else self.unbeaten(plan["bound"])

    def better(self, value: float, than: float) -> bool:
        return value < than if self.minimizes else value > than

    def _mentioned(self) -> Iterator[Entry]:
        yield from ({"id": id_} for id_ in sorted(self.required) if id_ in self.streets.by_id)
        yield from self.marginals
        for plan in [*(self.result.get("comparison") or ()), *(self.result.get("curve") or ())]:
            yield from plan.get("marginals") or ()
