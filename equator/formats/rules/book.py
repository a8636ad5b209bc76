"""Gather what the tables say of each item into a game's `costs`, `required` and `limits`."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from equator.formats.options import Reading, count, quoted, refusal, some
from equator.formats.rules.terms import Terms, group_columns, has_terms, read_terms
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import closest

_BOUNDS = ("min_units", "max_units", "group_min", "group_max")
# More units than this are a limit's `min`, since `required` names an item once for each.
_MOST_REPEATS = 100


@dataclass
class Rulebook:
    noun: str
    reading: Reading
    said: dict[str, dict[str, Terms]] = field(default_factory=dict)  # By field, then by item.
    groups: dict[str, dict[str, None]] = field(default_factory=dict)
    bounds: dict[str, dict[str, Terms]] = field(default_factory=dict)  # By group, then by end.
    somewhere: list[dict[str, Any]] = field(default_factory=list)
    grouped_in: str = ""

    def add(self, item: str, terms: Terms | None, *, overrule: bool = False) -> None:
        for name, figure in terms.said.items() if terms else ():
            assert terms is not None
            if name == "group":
                self.grouped_in = terms.table.name
                for group in figure:
                    self.groups.setdefault(group, {})[item] = None
            elif name.startswith("group_"):
                self._bound(terms, name)
            else:
                known = self.said.setdefault(name, {})
                first = terms if overrule else known.get(item, terms)
                if first.said[name] != figure:
                    cause = f"{quoted(item)} had {first.said[name]:g} before ({first.where()})"
                    raise refusal(terms.where(name), f"{cause}, not {figure:g}; give it one figure")
                known[item] = first

    def add_stretches(self, items: Sequence[str], terms: Terms, *, overrule: bool = False) -> None:
        """A row about a street of many edges. One that is required needs a checkpoint on one."""
        if len(items) > 1 and "required" in terms.said:
            name = f"required in {terms.where()}"
            self.somewhere.append({"items": list(items), "min": 1, "name": name})
            said = {name: figure for name, figure in terms.said.items() if name != "required"}
            terms = Terms(said, terms.table, terms.line)
        for item in items:
            self.add(item, terms, overrule=overrule)

    def read_bounds(self, table: Table) -> bool:
        """Read a table of groups, each with its least and most units. False if it is not one."""
        columns = group_columns(table)
        if len(columns) != 1 or not has_terms(table, _BOUNDS):
            return False
        table.used[columns[0]] = "group"
        for group, terms in zip(table.ids(columns[0]), read_terms(table, _BOUNDS), strict=True):
            for name in list(terms.said) if terms else ():
                assert terms is not None
                terms.said["group"] = (group,)
                self._bound(terms, name)
        table.account(f"the limits of {count(len(table.rows), 'group')}")
        return True

    def figures(self, name: str) -> dict[str, float]:
        return {item: terms.said[name] for item, terms in self.said.get(name, {}).items()}

    def most_units(self) -> dict[str, int]:
        most = {item: int(units) for item, units in self.figures("max_units").items()}
        for item, units in self._bought("max_spend").items():
            most[item] = min(most.get(item, 10**9), math.floor(units + 1e-9))
        return most

    def game_fields(
        self, items: Collection[str], *, single: bool, idle: Collection[str] = ()
    ) -> dict[str, Any]:
        """`items` are the game's, if they are known, and the `idle` ones can never be chosen.

        A `single` item takes one unit at most.
        """
        self._drop_strays(items)
        costs, most = self.figures("cost"), self.most_units()
        if costs and (unpriced := [n for n in items if n not in costs and n not in idle]):
            where = next(iter(self.said["cost"].values())).table.name
            which = f"{count(len(unpriced), self.noun)} ({some(unpriced, 3)})"
            self.reading.warn(where, f"there is no price for {which}, so each costs 1")
        banned = list(self.figures("banned"))
        banned += [item for item, units in most.items() if single and not units]
        least = self._least_units(most | dict.fromkeys([*banned, *idle], 0), single)
        few = {item: units for item, units in least.items() if units <= _MOST_REPEATS}
        limits = [{"items": [n], "min": least[n], "name": n} for n in least if n not in few]
        limits += [{"items": banned, "max": 0, "name": "banned"}] if banned else []
        fields = {
            "costs": [{"id": item, "cost": cost} for item, cost in costs.items()],
            "required": [item for item, units in few.items() for _ in range(units)],
            "limits": limits + self.somewhere + self._group_limits(),
        }
        if least:
            self.reading.note("", f"every plan must use {some(least)}")
        if banned:
            self.reading.note("", f"no plan may use {some(banned)}")
        return {name: rows for name, rows in fields.items() if rows}

    def _bound(self, terms: Terms, name: str) -> None:
        if len(groups := terms.said.get("group", ())) != 1:
            cause = "a group's limit needs one group beside it; give limits in a table of groups"
            raise refusal(terms.where(name), cause)
        end = "min" if "min" in name else "max"
        bound = Terms({end: int(terms.said[name])}, terms.table, terms.line)
        first = self.bounds.setdefault(groups[0], {}).setdefault(end, bound)
        if first.said != bound.said:
            cause = f"{quoted(groups[0])} had the {end} {first.said[end]} before ({first.where()})"
            raise refusal(terms.where(name), cause)

    def _bought(self, name: str) -> dict[str, float]:
        """The units that a sum of money buys."""
        costs, units = self.figures("cost"), {}
        for item, terms in self.said.get(name, {}).items():
            if not costs.get(item):
                cause = f"a sum of money needs the price of {quoted(item)}; add a column named cost"
                raise refusal(terms.where(name), cause)
            units[item] = min(terms.said[name] / costs[item], 1e9)
        return units

    def _least_units(self, most: dict[str, int], single: bool) -> dict[str, int]:
        least: dict[str, int] = {}
        for name in ("required", "min_units", "min_spend"):
            figures = self._bought(name) if name == "min_spend" else self.figures(name)
            for item, figure in figures.items():
                units, room = math.ceil(figure - 1e-9), most.get(item, 10**9)
                if units > (room := min(room, 1) if single else room):
                    limit = f"may have at most {room}" if room else "is banned"
                    cause = f"{quoted(item)} must have {count(units, 'unit')}, but {limit}"
                    raise refusal(self.said[name][item].where(name), cause)
                if units:
                    least[item] = max(least.get(item, 0), units)
        return least

    def _drop_strays(self, items: Collection[str]) -> None:
        """A rule that asks for an unknown item cannot be kept. Others can be left out."""
        if not items:
            return
        strays: dict[str, dict[str, None]] = {}
        for name, known in self.said.items():
            for item in [item for item in known if item not in items]:
                terms = known.pop(item)
                if terms.said[name] and name in ("required", "min_units", "min_spend", "banned"):
                    like = closest(item, items)
                    if like or name != "banned":
                        hint = f"; did you mean {quoted(like)}?" if like else ""
                        cause = f"{quoted(item)} is no {self.noun} of this game{hint}"
                        raise refusal(terms.where(), cause)
                strays.setdefault(terms.table.name, {})[item] = None
        for group, members in self.groups.items():
            self.groups[group] = {item: None for item in members if item in items}
            if others := {item: None for item in members if item not in items}:
                strays.setdefault(self.grouped_in, {}).update(others)
        for where, names in strays.items():
            like = closest(first := next(iter(names)), items)
            hint = f" (is {quoted(first)} meant to be {quoted(like)}?)" if like else ""
            self.reading.warn(where, f"skipped {some(names)}: no such {self.noun} is in play{hint}")

    def _group_limits(self) -> list[dict[str, Any]]:
        limits = []
        for group, ends in self.bounds.items():
            where = next(iter(ends.values())).where()
            bounds = {end: terms.said[end] for end, terms in ends.items()}
            if not self.groups.get(group):
                like = closest(group, self.groups.keys() - {group})
                hint = f"did you mean {quoted(like)}?" if like else "add a column named group"
                raise refusal(where, f"no {self.noun} is in the group {quoted(group)}; {hint}")
            if bounds.get("min", 0) > bounds.get("max", math.inf):
                raise refusal(where, f"the minimum of {quoted(group)} is above its maximum")
            limits.append({"items": list(self.groups[group]), **bounds, "name": group})
        if self.groups and not self.bounds:
            self.reading.warn(
                self.grouped_in,
                f"the groups ({some(self.groups, 3)}) play no part unless they have limits, and "
                "no file gives any; add a table with the columns group, min and max",
            )
        return limits
