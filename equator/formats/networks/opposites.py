"""Make one edge of a two-way street's two arcs, since one checkpoint guards both."""

from collections.abc import Callable, Hashable

from equator.formats.networks.projection import metres_per_unit
from equator.formats.networks.roads import Flow, Network, Road
from equator.formats.options import Reading, count

# In metres. Models draw a street's two arcs a lane or two apart; one-way streets are as they lie.
_SAME_STREET, _SAME_LINE = 10.0, 1.0
_MOST_COMPARED = 8


def join_opposites(network: Network, reading: Reading) -> None:
    before = len(network.roads)
    if all(road.flow in (Flow.ONE_WAY, Flow.TWO_WAY) for road in network.roads):
        return
    if reading.options.opposite_arcs == "merge":
        # Arcs that follow the same line pair first, so that parallel roads keep their own shapes.
        _pair(network, Flow.TWO_WAY_ROW, _course)
        _pair(network, Flow.ARC, _course, _named_alike)
        apart = _pair(network, Flow.ARC, lambda road: None, lambda a, b: _alike(a, b, network))
        if joined := before - len(network.roads):
            text = f"merged {count(joined, 'pair')} of opposite arcs, each into one two-way edge"
            reading.note(network.name, f"{text} (undo with option `opposite_arcs=keep`)")
        if apart:
            text = f"kept {count(apart, 'pair')} of opposite arcs apart, as two one-way streets"
            reading.note(network.name, f"{text}: their lines or their names differ")
    _open_lone_arcs(network, reading)


def _open_lone_arcs(network: Network, reading: Reading) -> None:
    """OSMnx's `all_oneway` lists a two-way street once, and leaves it to the tag to say so."""
    lone = [road for road in network.roads if road.flow is Flow.ARC and road.tagged is False]
    if lone and reading.options.opposite_arcs == "keep":
        pairs = {(road.start, road.end) for road in lone}
        lone = [road for road in lone if (road.end, road.start) not in pairs]
    for road in lone:
        road.flow = Flow.TWO_WAY
    if lone:
        text = f"made {count(len(lone), 'arc')} with no opposite two-way"
        reading.note(network.name, f"{text}, since they are not tagged as one-way")


def _course(road: Road) -> Hashable:
    return min(road.shape, road.shape[::-1]) if len(road.shape) > 2 else road.name


def _named_alike(one: Road, other: Road) -> bool:
    """With no lines to go by, two one-way streets are told apart by their names."""
    named = one.name and other.name and one.name != other.name
    return not (one.tagged and other.tagged and named and len(one.shape) <= 2)


def _alike(one: Road, other: Road, network: Network) -> bool:
    bent = max(one.shape, other.shape, key=len)
    if len(bent) <= 2:
        return _named_alike(one, other)
    import shapely

    across, up = metres_per_unit(bent, network.crs)
    lines = [
        shapely.linestrings([(x * across, y * up) for x, y in road.shape or (bent[0], bent[-1])])
        for road in (one, other)
    ]
    most = _SAME_LINE if one.tagged or other.tagged else _SAME_STREET
    return bool(shapely.hausdorff_distance(*lines) <= most)


def _pair(
    network: Network,
    flow: Flow,
    likeness: Callable[[Road], Hashable],
    fits: Callable[[Road, Road], bool] = lambda one, other: True,
) -> int:
    """Returns how many roads had an opposite of their likeness that did not fit."""
    waiting: dict[Hashable, list[Road]] = {}
    kept, apart = [], 0
    for road in network.roads:
        if road.flow is flow:
            like = likeness(road), road.protectable
            if opposites := waiting.get((road.end, road.start, like)):
                near = enumerate(opposites[:_MOST_COMPARED])
                at = next((at for at, other in near if fits(other, road)), None)
                if at is not None:
                    first = opposites.pop(at)
                    first.flow = Flow.TWO_WAY
                    first.absorb(road)
                    continue
                apart += 1
            waiting.setdefault((road.start, road.end, like), []).append(road)
        kept.append(road)
    network.roads = kept
    return apart
