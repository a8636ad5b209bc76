"""Numbers as people write them: 0,5 and 1 234.5, 12% and $30."""

import math
import re
from collections.abc import Iterable

_DECORATION = re.compile(r"^(?:R\$|US\$|USD|EUR|GBP|CHF)|(?:USD|EUR|GBP|CHF)$|[$€£¥₹]")
_SPACED = re.compile(r"[+-]?\d{1,3}(?:[\s'\u2019]\d{3})+(?:[.,]\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_POWER = r"(?:[eE][+-]?\d+)?"
_STYLES = {
    ".": re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:,\d\d\d?)*,\d{{3}})(?:\.\d*)?|\.\d+){_POWER}"
    ),
    ",": re.compile(rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:\.\d{{3}})+)(?:,\d*)?|,\d+){_POWER}"),
}


class Exact(str):
    """The text of a number that was stored as a number, and so has a decimal point."""


class Ambiguous(ValueError):
    """A number, such as 1,234, whose one mark may set off decimals or thousands."""


def parse(text: str, mark: str | None = None, percent: bool = False) -> float:
    """Read a number whose decimal mark is `mark`, or is plain from the number itself."""
    digits = _bare(text)
    if isinstance(text, Exact):
        mark = "."
    elif mark is None and _EITHER.fullmatch(digits):
        raise Ambiguous(text)
    for style in mark or ".,":
        if _STYLES[style].fullmatch(digits):
            plain = digits.replace(",", "") if style == "." else digits.replace(".", "")
            mantissa, _, power = plain.replace(",", ".").lower().partition("e")
            # Moving the exponent, not dividing, makes 7% the very same float as 0.07.
            shift = 2 if percent or text.endswith("%") else 0
            number = float(f"{mantissa}e{int(power or 0) - shift}")
            if math.isfinite(number):
                return number
    raise ValueError(text)


def parse_plain(cells: list[str]) -> list[float | None] | None:
    """A whole column at once, if it holds only empty cells and numbers as programs write them."""
    if re.search(r"[^0-9.eE+-]", "".join(cells)):
        return None
    try:
        numbers = [float(cell) if cell else None for cell in cells]
    except ValueError:
        return None
    return None if math.inf in numbers or -math.inf in numbers else numbers


def is_number(text: str) -> bool:
    if text.replace(".", "", 1).isdecimal():
        return True
    digits = _bare(text)
    return any(style.fullmatch(digits) for style in _STYLES.values())


def is_ambiguous(text: str) -> bool:
    return not isinstance(text, Exact) and bool(_EITHER.fullmatch(_bare(text)))


def marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    found = set()
    for cell in cells:
        if ("." in cell or "," in cell) and not isinstance(cell, Exact):
            digits = _bare(cell)
            fitting = [mark for mark, style in _STYLES.items() if style.fullmatch(digits)]
            if len(fitting) == 1:
                found.add(fitting[0])
    return found


def _bare(text: str) -> str:
    digits = _DECORATION.sub("", text.removesuffix("%").replace("\u2212", "-")).strip()
    return re.sub(r"[\s'\u2019]", "", digits) if _SPACED.fullmatch(digits) else digits
