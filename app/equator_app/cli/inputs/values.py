"""What people type as a flag's value: lists, shares, ranges and positions."""

import math
import os
import re
from collections.abc import Callable

from equator.formats.networks.geometry import Point
from equator.formats.options import quoted, refusal

_FILE_LIKE = re.compile(r".*\.(csv|tsv|txt|xlsx?|ods|json|geojson|gz|shp|gpkg|km[lz]|zip)", re.I)
_NUMBER = r"-?\d+(?:\.\d+)?"
_POSITION = re.compile(rf"@\s*({_NUMBER})\s*,\s*({_NUMBER})")
_PRINTED = re.compile(rf"@?\s*({_NUMBER})\s*([NS])\s*,\s*({_NUMBER})\s*([EW])")
# A comma or a semicolon parts nothing inside brackets, or inside quotes around a whole name.
_PART = r"""\s*"[^"]*"[^{0}]*|(?:\([^()]*\)|\[[^\[\]]*\]|[^{0}])+"""
_MOST_COMMAS = 8
_POINTS, _MOST_POINTS = 10, 1000


def is_file(text: str) -> bool:
    # Unlike Path.is_file, this is false rather than an error for a long list of ids.
    return os.path.isfile(text) or bool(_FILE_LIKE.fullmatch(text))  # noqa: PTH113


def split(text: str, known: Callable[[str], bool] = lambda _: False, marks: str = ",") -> list[str]:
    """The parts of a list. Parts that together make something `known` stay together."""
    spans = [part.span() for part in re.finditer(_PART.format(marks), text) if part[0].strip()]
    parts, at = [], 0
    while at < len(spans):
        ends = range(min(len(spans), at + _MOST_COMMAS) - 1, at, -1)
        last = next((e for e in ends if known(text[spans[at][0] : spans[e][1]].strip())), at)
        parts.append(text[spans[at][0] : spans[last][1]].strip())
        at = last + 1
    return parts


def unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text


def position(text: str) -> Point | None:
    """@LON,LAT, or a position as a roster prints it."""
    if match := _POSITION.fullmatch(text):
        return float(match[1]), float(match[2])
    if match := _PRINTED.fullmatch(text):
        north, east = (-1 if match[at] in "SW" else 1 for at in (2, 4))
        return east * float(match[3]), north * float(match[1])
    return None


def share(flag: str, text: str) -> float:
    """0.7, 70%, 7/10 or 7 in 10."""
    try:
        part, *whole = re.split(r"/|\bin\b", text.strip().replace("%", "/100"), maxsplit=1)
        value = float(part) / float(whole[0] if whole else 1)
    except (ValueError, ZeroDivisionError):
        value = math.nan
    if not 0 <= value <= 1:
        raise refusal(flag, f"{quoted(text)} should be a share, such as 0.7, 70% or 7/10")
    return value


def points(flag: str, text: str, whole: bool) -> list[float]:
    """A list whose parts are numbers, or ranges FIRST..LAST with perhaps a :STEP."""
    found: list[float] = []
    for part in split(text):
        match = re.fullmatch(r"([\d.e+]+?)(?:\s*(?:\.\.|-)\s*([\d.e+]+)(?::([\d.e+]+))?)?", part)
        try:
            first, last, step = (float(n) if n else None for n in (match.groups() if match else ()))
            found += [first or 0.0] if last is None else _range(first or 0.0, last, step, whole)
        except (ValueError, OverflowError):
            raise refusal(
                flag, f"{quoted(part)} should be like 1..10, 2,4,8 or 0..900:100"
            ) from None
    if whole and (broken := [point for point in found if not point.is_integer()]):
        raise refusal(flag, f"{broken[0]:g} is not a whole number of units")
    if not found:
        raise refusal(flag, "give a range, such as 1..10")
    return sorted({int(point) if point.is_integer() else point for point in found})


def _range(first: float, last: float, step: float | None, whole: bool) -> list[float]:
    if last < first or step == 0 or (step and (last - first) / step > _MOST_POINTS):
        raise ValueError
    if step is None and whole and last - first <= 2 * _POINTS:
        step = 1
    if step is None:
        even = (first + (last - first) * at / (_POINTS - 1) for at in range(_POINTS))
        return [float(round(point)) if whole else float(f"{point:.12g}") for point in even]
    steps = range(math.floor((last - first) / step + 1e-9) + 1)
    return [*(float(f"{first + at * step:.12g}") for at in steps), last]
