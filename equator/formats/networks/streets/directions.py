"""Which way a row runs, in the spellings of city data and routing tools."""

import re

from equator.formats.options import count, quoted, refusal, some
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import is_blank, is_direction, key, listed, truth
from equator.formats.text.numerals import is_number

Way = int | None  # 1 if one-way as drawn, -1 if against that, 0 if two-way; None if unsaid.

_WORDS = {
    word: way
    for way, words in {
        1: "ft fromto forward forwards fwd oneway with along ab positive increasing indirection",
        -1: "tf tofrom backward backwards bwd reverse reversed against ba negative decreasing "
        "opposite inoppositedirection",
        0: "b both bothways bothdirections twoway tw bidirectional bi bd reversible alternating "
        "2way unknown",
    }.items()
    for word in words.split()
}
_KINDS = {"directed": True, "oneway": True, "undirected": False, "twoway": False}
_HOW = "say what its codes mean, as in option `directions=A=forward,B=backward`"
_COSTS = ("cost", "costs")
# osm2po closes a direction by giving it this cost.
_CLOSED = 1_000_000


def directed(table: Table) -> list[bool | None]:
    """For each row, whether it is an arc: by `directed`, `two_way` or Gephi's `Type`."""
    if table.has("twoway") and not table.has("directed"):
        return [None if flag is None else not flag for flag in table.flags(table.take("twoway"))]
    for name in ("directed", "role"):
        cells = [key(cell or "") for cell in table.texts(table.find(name))]
        if any(cells) and set(cells) <= {*_KINDS, ""}:
            table.used[table.take(name) or 0] = "directed"
            return [_KINDS.get(cell) for cell in cells]
    return table.flags(table.take("directed"))


def one_way(table: Table) -> list[Way]:
    """Each row's way. A second column may turn a one-way street round, or fill a blank."""
    ways = _by_costs(table)
    if ways is not None:
        return ways
    main = table.take("oneway")
    others = [n for n in table.spare() if is_direction(table.header[n]) or _is_coded(table, n)]
    ways = [None] * len(table.rows)
    for position, column in enumerate(others if main is None else [main, *others]):
        meanings = _given_codes(table) if position == 0 else None
        unknown: list[str] = []
        if meanings is None:
            meanings, unknown = _meanings(table, column, plain=column == main)
        if unknown and column != main and not _is_coded(table, column):
            how = _HOW if position == 0 else "to use it, set option `columns=oneway=NAME`"
            what = f"{table.label(column)} looks like a direction, but {some(unknown, 4)}"
            table.warn(f"{what} cannot be understood, so it plays no part; {how}")
            continue
        if unknown:
            table.warn(f"took {some(unknown)} in {table.label(column)} as two-way; {_HOW}")
        table.used[column] = "oneway"
        found = [None if is_blank(c) else meanings.get(c.lower(), 0) for c in table.cells(column)]
        if "-" in meanings:
            found = [
                meanings.get(cell.lower(), 0 if cell else None) for cell in table.cells(column)
            ]
        ways = [
            new if old is None else -1 if old == 1 and new == -1 else old
            for old, new in zip(ways, found, strict=True)
        ]
    return ways


def drop_closed(table: Table) -> None:
    """Leave out the rows that a routing table closes in both directions."""
    if table.has("reverse_cost") and (costs := _costs(table)):
        closed = [not forwards and not backwards for forwards, backwards in costs]
        if any(closed):
            first = f"{table.unit} {table.lines[closed.index(True)]}"
            what = f"{count(sum(closed), table.unit)}, from {first}"
            table.note(f"skipped {what}: a negative cost closes each of its directions")
            table.keep([not row for row in closed])


def _costs(table: Table) -> list[tuple[bool, bool]] | None:
    """Whether each row is open forwards and backwards, if its costs are pgRouting's."""
    ahead = next((table.keys.index(label) for label in _COSTS if label in table.keys), None)
    back = table.find("reverse_cost")
    if back is None:
        cells = [] if ahead is None else table.cells(ahead)
        if not any(cell.startswith("-") and is_number(cell) for cell in cells):
            return None
    pairs = zip(table.numbers(ahead), table.numbers(back), strict=True)
    return [((one or 0) >= 0, (other or 0) >= 0 and other != _CLOSED) for one, other in pairs]


def _by_costs(table: Table) -> list[Way] | None:
    costs = _costs(table)
    if costs is None or "oneway" in table.chosen:
        return None
    if table.take("reverse_cost") is None:
        table.warn("took each row with a negative cost as open only from its end to its start")
    for column, label in enumerate(table.keys):
        if label in _COSTS:
            table.used[column] = "routing cost"
    if all(ahead and back for ahead, back in costs) and table.keys.count("oneway") == 1:
        return None
    table.note("a negative cost closes that direction, as in pgRouting; these costs are no prices")
    return [int(ahead) - int(back) for ahead, back in costs]


def _is_coded(table: Table, column: int) -> bool:
    """FT and TF are a direction's codes, whatever their column is called."""
    cells = set(table.cells(column))
    return len(cells) < 8 and not cells.isdisjoint(("FT", "TF")) and max(map(len, cells)) < 5


def _given_codes(table: Table) -> dict[str, int] | None:
    if not (given := table.reading.options.directions):
        return None
    codes = {}
    for part in given.split(","):
        code, _, word = (text.strip() for text in part.rpartition("="))
        if not code or key(word) not in _WORDS:
            cause = "is not CODE=forward, CODE=backward or CODE=both"
            raise refusal("directions", f"{quoted(part)} {cause}")
        codes[code.lower()] = _WORDS[key(word)]
    return codes


def _meanings(table: Table, column: int, plain: bool) -> tuple[dict[str, int], list[str]]:
    """What each code means, and those that mean nothing known. `plain` is for a `oneway`."""
    cells = dict.fromkeys(table.cells(column))
    codes = {cell.lower() for cell in cells if not is_blank(cell)}
    meanings = {"+": 1, "-": -1} if "+" in codes else {}
    if {"w", "a"} <= codes:
        meanings = {"w": 1, "a": -1, "t": 0}
    elif codes & {"f", "t"}:
        # From and to, as Esri's, HERE's and Geofabrik's layers have it; or false and true.
        lettered = not plain or any(map(is_blank, cells)) or not codes <= {"f", "t"}
        meanings = {"f": 1, "t": -1} if lettered else {}
        if plain and codes <= {"f", "t"}:
            meant = "forwards and backwards" if lettered else "false and true"
            other = "T=forward" if lettered else "F=forward,T=backward"
            how = f"otherwise set option `directions={other}`"
            table.warn(f"took F and T in {table.label(column)} to mean {meant}; {how}")
    unknown = []
    for cell in cells:
        code = cell.lower()
        if code in codes and code not in meanings:
            ways = {_way(part) for part in listed(cell) or [code]}
            # Esri's N, beside FT and TF, closes a street; taking it as open overstates nothing.
            if None in ways or (code == "n" and codes & {"ft", "tf", "s", "e"}):
                unknown.append(cell)
            else:
                meanings[code] = (ways.pop() or 0) if len(ways) == 1 else 0
    return meanings, unknown


def _way(code: str) -> Way:
    if re.fullmatch(r"[+-]?[01]([.,]0+)?", code):
        return int(re.split("[.,]", code)[0])
    word = key(code)
    flag = truth(code)
    if flag is not None:
        return int(flag)
    # "One way (against)" says more than its first words.
    inner = {_WORDS[w] for w in re.findall("[a-z]+", code.lower()) if w in _WORDS and len(w) > 1}
    return -1 if -1 in inner and 0 not in inner else _WORDS.get(word)
