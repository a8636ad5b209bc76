"""Whether a table's rows are sources or targets, by its name or by a column."""

import re

from equator.formats.options import count, some
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, is_blank, key

_ROLES = {"sources": "sources", "entries": "sources", "targets": "targets", "sink": "targets"}
_ROLES |= dict.fromkeys(NAMES["source"], "sources") | dict.fromkeys(("target", "asset"), "targets")


def short_name(table: Table) -> str:
    """The file's own name, or the sheet's or layer's."""
    return re.split(r"[/\\]|, sheet |, layer ", table.name)[-1].lower()


def named_role(table: Table) -> str | None:
    name = short_name(table)
    sources, targets = re.search(r"(?<![a-z])(source|entr)", name), re.search("target|asset", name)
    return None if bool(sources) == bool(targets) else "sources" if sources else "targets"


def roles(table: Table, role: str | None = None) -> list[str | None] | None:
    """Each row's role, if a column gives roles. `role` is what the whole table was given as."""
    for column, label in enumerate(table.keys):
        if column == table.chosen.get("role") or label in NAMES["role"]:
            found = [_ROLES.get(key(cell)) for cell in table.cells(column)]
            plain = column == table.chosen.get("role") or label == "role"
            if any(found) and _are_roles(table, column, found, role, plain):
                table.used[column] = "role"
                return found
    return None


def _are_roles(
    table: Table, column: int, found: list[str | None], role: str | None, plain: bool
) -> bool:
    """A `type` of Entrance, Bridge or Level crossing describes the rows, and sorts none out."""
    kinds = set(filter(None, found))
    others = sum(not (m or is_blank(c)) for m, c in zip(found, table.cells(column), strict=True))
    if role is None:
        return (
            plain
            or len(kinds) == 2
            or (not others and not table.has("value"))
            or (not others and kinds == {"targets"})
        )
    if plain:
        return kinds != {role} or not others
    valued = zip(found, table.texts(table.find("value")), strict=True)
    if any(mark == "sources" and value not in (None, "0") for mark, value in valued):
        return role == "sources" and len(kinds) == 2
    return len(kinds) == 2


def keep_role(table: Table, marks: list[str | None], role: str | None) -> list[str | None]:
    """Keep the rows of a role, or of either. Returns the roles of those that stay."""
    unmarked = [str(line) for line, mark in zip(table.lines, marks, strict=True) if mark is None]
    # Among all of a map's nodes or features, most have no role and need none.
    if unmarked and table.unit != "node" and not table.among_lines:
        rows = f"{table.unit} {some(unmarked)}".replace('"', "")
        tell = table.note if len(unmarked) > max(20, len(marks) / 2) else table.warn
        tell(f"skipped {count(len(unmarked), 'row')} marked neither source nor target: {rows}")
    kept = [mark is not None and role in (None, mark) for mark in marks]
    if role and (others := len(marks) - len(unmarked) - sum(kept)) and table.unit != "node":
        table.note(f"left out of the {role} {count(others, 'row')} with the other role")
    table.keep(kept)
    return [mark for mark, keep in zip(marks, kept, strict=True) if keep]
