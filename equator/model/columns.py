"""Long lists of rows, checked and kept a column at a time.

Making a named tuple of each of a million rows takes several times as long as parsing their JSON.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import chain, compress, repeat, zip_longest
from operator import itemgetter, not_
from typing import Annotated, Any, TypeVar, get_args, get_type_hints

from pydantic import (
    Field,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    WrapSerializer,
    WrapValidator,
)

from equator.model.fields import Id, wire_name

T = TypeVar("T")
LONG = 400  # rows; a shorter list is not worth the columns' own validators
# The context that asks for columns. A spec that users make for themselves keeps its lists.
BY_COLUMNS = object()
PLAIN_ID = 1_000  # characters; ids this short, in ASCII, need no other check


class Columns(Sequence[T]):
    """Reads as a list of rows. A column that no row gives is absent, and ids may be integers."""

    def __init__(self, row: Any, given: Mapping[str, Sequence[Any]], length: int) -> None:
        self.row, self.given, self._length = row, given, length

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [self[position] for position in range(self._length)[at]]
        cells = {name: column[at] for name, column in self.given.items()}
        return self.row(**{k: str(v) if type(v) is int else v for k, v in cells.items()})

    def __iter__(self) -> Iterator[T]:
        return map(self.__getitem__, range(self._length))

    def __add__(self, other: list[Any]) -> list[Any]:
        return [*self, *other]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    __hash__ = None  # type: ignore[assignment]


def column(rows: Sequence[Any], name: str) -> Sequence[Any] | None:
    """A field of every row, or None if no row gives it."""
    if isinstance(rows, Columns):
        return rows.given.get(name)
    cells = list(map(itemgetter(rows[0]._fields.index(name)), rows)) if rows else []
    return None if cells.count(None) == len(cells) else cells


def cell(rows: Sequence[Any], at: int, name: str) -> str | None:
    """A row's id or name, without making the row."""
    if not isinstance(rows, Columns):
        value = getattr(rows[at], name)
    else:
        value = rows.given[name][at] if name in rows.given else None
    return None if value is None else str(value)


def by_columns(row: Any) -> Any:
    """An annotation for a list of such rows. Whatever is wrong is left to the usual check."""

    def validate(rows: Any, usual: Callable[[Any], Any], info: ValidationInfo) -> Any:
        if isinstance(rows, Columns) and rows.row is row:
            return rows
        is_long = info.context is BY_COLUMNS and type(rows) is list and len(rows) >= LONG
        if is_long and (given := _transposed(rows, row)):
            with suppress(ValidationError):
                checked = {name: _checked(row, name, cells) for name, cells in given.items()}
                return Columns(row, checked, len(rows))
        return usual(rows)

    return WrapValidator(validate)


AS_ROWS = WrapSerializer(lambda rows, usual: usual(list(rows)))


def _transposed(rows: list[Any], row: Any) -> dict[str, list[Any]] | None:
    kinds, defaults = set(map(type, rows)), row._field_defaults
    needed = len(row._fields) - len(defaults)
    if dict in kinds and len(kinds) > 1 and kinds <= {dict, list, tuple}:
        return _interleaved(rows, row)
    if kinds == {dict}:
        keys, names = set(chain.from_iterable(rows)), {wire_name(n): n for n in row._fields}
        if set(list(names)[:needed]) <= keys <= names.keys():
            return {
                name: list(map(dict.get, rows, repeat(key), repeat(defaults.get(name))))
                for key, name in names.items()
                if key in keys
            }
    elif kinds <= {list, tuple}:
        lengths = set(map(len, rows))
        if needed <= min(lengths) and max(lengths) <= len(row._fields):
            if len(lengths) > 1:
                # A default other than None then fails its column, and the usual check reads it.
                return dict(zip(row._fields, map(list, zip_longest(*rows)), strict=False))
            names_given = row._fields[: min(lengths)]
            return {name: list(map(itemgetter(at), rows)) for at, name in enumerate(names_given)}
    return None


def _interleaved(rows: list[Any], row: Any) -> dict[str, list[Any]] | None:
    """Objects and arrays are read apart, and dealt back into their order."""
    is_object = [type(one) is dict for one in rows]
    objects = _transposed(list(compress(rows, is_object)), row)
    arrays = _transposed(list(compress(rows, map(not_, is_object))), row)
    if not objects or not arrays:
        return None
    given = {}
    for name in objects | arrays:
        absent = repeat(row._field_defaults.get(name))
        sources = [iter(part.get(name, absent)) for part in (arrays, objects)]
        given[name] = list(map(next, map(sources.__getitem__, is_object)))
    return given


def _checked(row: Any, name: str, cells: list[Any]) -> list[Any]:
    adapter, holds_ids = _validator(row, name)
    if holds_ids and type(cells[0]) is int and set(map(type, cells)) == {int}:
        return cells
    with suppress(TypeError):
        if holds_ids and "".join(cells).isascii() and max(map(len, cells)) <= PLAIN_ID:
            return cells
    return list(adapter.validate_python(cells))


@cache
def _validator(row: Any, name: str) -> tuple[TypeAdapter[Any], bool]:
    hint = get_type_hints(row, include_extras=True)[name]
    hint = Id if get_args(Id)[1] in get_args(hint) else hint
    cells = Annotated[list[hint], Field(fail_fast=True)]  # type: ignore[valid-type]
    return TypeAdapter(cells), hint is Id or Id in get_args(hint)
