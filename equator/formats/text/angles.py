"""Latitudes and longitudes as people write them: 50°00'22.4"N, N 50 0.373, or both in one cell."""

import re

_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_MARKS = str.maketrans(dict.fromkeys("\u00b0\u00ba\u02da'\u2019\u2032\u00b4\"\u201d\u2033:", " "))
_ANGLE = re.compile(
    rf"([NSEW]?) ?([+-]?) ?({_NUMBER})(?: ({_NUMBER}))?(?: ({_NUMBER}))? ?([NSEW]?)"
)


def parse_angle(text: str) -> tuple[float, str]:
    """Degrees, and `lat` or `lon` if a letter says which. Raises ValueError for other text."""
    plain = re.sub(r"(?<=\d) ?(deg|d)|(?<=\d)m([^s]*)s?", r" \2 ", text.replace("\u2212", "-"))
    found = _ANGLE.fullmatch(" ".join(plain.translate(_MARKS).upper().split()))
    if not found or (found[1] and found[6]):
        raise ValueError(text)
    letter = found[1] or found[6]
    parts = [float(part.replace(",", ".")) for part in found.groups()[2:5] if part]
    if any(part > 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        raise ValueError(text)
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    axis = {"N": "lat", "S": "lat", "E": "lon", "W": "lon", "": ""}[letter]
    return -degrees if found[2] == "-" or letter in ("S", "W") else degrees, axis


def parse_pair(text: str) -> tuple[tuple[float, str], tuple[float, str]]:
    """Two angles, or two coordinates in any unit, in the order written."""
    inner = text[:200].strip("()[] ")
    if plain := re.fullmatch(r"(-?\d+(?:\.\d+)?)(?: *[,;/] *| +)(-?\d+(?:\.\d+)?)", inner):
        return (float(plain[1]), ""), (float(plain[2]), "")
    if plain := re.fullmatch(r"(-?\d+,\d+)(?: *[;/] *|,? +|,)(-?\d+,\d+)", inner):
        return (float(plain[1].replace(",", ".")), ""), (float(plain[2].replace(",", ".")), "")
    for divider in (r" *[;/] *", r", +", ",", r"(?<=[NSEW]) *", r" *(?=[NSEW])", " +"):
        for gap in re.finditer(divider, inner):
            try:
                return parse_angle(inner[: gap.start()]), parse_angle(inner[gap.end() :])
            except ValueError:
                continue
    raise ValueError(text)
