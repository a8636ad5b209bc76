"""Rounding. A proven figure is rounded so that what it claims stays true."""

import math
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any

# Less than this, relatively, is the arithmetic's noise and not a difference.
NOISE = 1e-9
# Linear programs are solved to about this, so a smaller gap is none.
CLOSED = 1e-6

Rounding = Callable[[Decimal], int]


def figure(number: float, rounding: Rounding = round, digits: int = 4) -> str:
    """So many significant digits, or all the whole ones."""
    if not number or not math.isfinite(number):
        return f"{number + 0:g}"
    exact = Decimal(repr(float(number)))
    decimals = max(0, digits - 1 - exact.adjusted())
    scaled = exact.scaleb(decimals)
    whole = abs(scaled - round(scaled)) <= Decimal(NOISE) * abs(scaled)
    rounded = Decimal((round if whole else rounding)(scaled)).scaleb(-decimals)
    return f"{rounded.normalize():e}" if decimals > 12 else f"{rounded.normalize():,f}"


def secured(value: float, sense: str) -> str:
    """What a plan secures, never rounded in its favour."""
    return figure(value, math.ceil if sense == "minimize" else math.floor)


def money(amount: float) -> str:
    """To the cent, since a plan's cost is checked against an invoice."""
    if 0 < abs(amount) < 1 and differ(amount, round(amount, 2)):
        return figure(amount)
    return f"{amount:,.2f}".removesuffix(".00")


def exact(number: float) -> str:
    """A figure that the user gave, as they gave it."""
    return figure(number, digits=12)


def percent(share: float, rounding: Rounding = round) -> str:
    """Never 0% of what may happen, nor 100% of what may not."""
    if NOISE < share < 0.001:
        return "under 0.1%" if rounding is not math.floor else "0%"
    if 0.999 < share < 1 - NOISE and rounding is round:
        return "over 99.9%"
    return f"{figure(100 * share if share > NOISE else 0, rounding, 3 if share >= 0.1 else 2)}%"


def gap_percent(gap: float) -> str:
    if gap < 1e-4:
        return "0%" if gap < CLOSED else "under 0.01%"
    return f"{figure(100 * gap, math.ceil, 2)}%"


def how_often(share: float, noun: str) -> str:
    """As a planner says it: 4 shifts in 10."""
    if share > 1 - NOISE or share < NOISE:
        return "always" if share > 0.5 else "never"
    hundredths = round(100 * share)
    if hundredths in (0, 100):
        return f"over 99 {noun}s in 100" if hundredths else f"under 1 {noun} in 100"
    times, of = (hundredths, 100) if hundredths % 10 else (hundredths // 10, 10)
    return f"{count(times, noun)} in {of}"


def seconds(time: float) -> str:
    return "under 0.01 s" if time < 0.01 else f"{figure(time, digits=2)} s"


def count(number: float, noun: str) -> str:
    return f"{exact(number)} {noun}{'' if number == 1 else 's'}"


def series(names: Sequence[str], most: int) -> str:
    """A, B and C; or with semicolons, if the names have commas or `and` of their own."""
    shown = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else list(names)
    if len(shown) > 1 and any("," in name or " and " in name for name in names[:most]):
        return "; ".join(shown[:-1]) + "; and " + shown[-1]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def differ(one: float, other: float) -> bool:
    return abs(one - other) > CLOSED * max(abs(one), abs(other))


def is_closed(plan: Mapping[str, Any]) -> bool:
    """Whether a plan's value meets its bound. In millions, a solver's last digits would show."""
    value, bound = plan["value"], plan.get("bound")
    return bound is not None and not differ(value, bound) and abs(value - bound) < 0.5
