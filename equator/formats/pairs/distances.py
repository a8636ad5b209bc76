"""Distances in place of cover: a site covers what lies within the radius."""

from collections.abc import Sequence

from equator.formats.options import Reading, refusal
from equator.formats.tables.vocabulary import metres_per_unit

ASK = "say how far a site covers, as in option `radius=500`"


def within_radius(
    where: str, label: str, distances: Sequence[float | None], reading: Reading
) -> list[bool]:
    """`label` names the distances, and perhaps their unit. No distance means no way there."""
    radius = reading.options.radius
    if radius is None:
        raise refusal(where, f"these are distances, which do not say what is covered; {ASK}")
    unit = metres_per_unit(label)
    reach = radius / unit * (1 + 1e-12)
    near = [distance is not None and distance <= reach for distance in distances]
    scale = f"{radius:g} m, which is {reach:g} in the table's unit" if unit != 1 else f"{radius:g}"
    if not any(near):
        raise refusal(where, f"no distance is within the radius of {scale}; give a larger one")
    tell = reading.note if unit == 1 else reading.warn
    tell(where, f"{sum(near):,} of {len(near):,} pairs are within the radius of {scale}")
    if blanks := sum(distance is None for distance in distances):
        reading.note(where, f"pairs with no distance count as out of reach: {blanks:,}")
    return near


def without_far_pairs(figures: dict[tuple[str, str], float]) -> dict[tuple[str, str], float]:
    """Keep one pair of a site or an item that has no other, so that it stays in the game."""
    kept = {pair: figure for pair, figure in figures.items() if figure}
    sites, items = {site for site, _ in kept}, {item for _, item in kept}
    for site, item in figures:
        if site not in sites or item not in items:
            kept[site, item] = 0.0
            sites.add(site)
            items.add(item)
    return kept
