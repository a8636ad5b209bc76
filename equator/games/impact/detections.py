"""What each sensor saves in each scenario, and the compiled loops over that."""

from typing import NamedTuple

import numpy as np

from equator.actions.room import Room, may_move, room_for, spend
from equator.games.covering.greedy import HURRY
from equator.numerics.arrays import Floats, Ints, offsets
from equator.numerics.heap import pop, push
from equator.numerics.kernels import compiled


class Detections(NamedTuple):
    """The rows that beat going undetected, by scenario and then by rising impact."""

    undetected: Floats
    starts: Ints
    scenarios: Ints
    sensors: Ints
    impacts: Floats
    by_sensor: Ints  # the rows, in order of sensor
    sensor_starts: Ints


def detections(
    scenarios: Ints, sensors: Ints, impacts: Floats, undetected: Floats, size: int
) -> Detections:
    useful = np.flatnonzero(impacts < undetected[scenarios])
    order = useful[np.lexsort((impacts[useful], scenarios[useful]))]
    scenarios, sensors, impacts = scenarios[order], sensors[order], impacts[order]
    starts, by_sensor = offsets(scenarios, len(undetected)), np.argsort(sensors, kind="stable")
    return Detections(
        undetected, starts, scenarios, sensors, impacts, by_sensor, offsets(sensors, size)
    )


@compiled
def expected_impacts(d: Detections, items: Ints, marginals: Floats) -> Floats:
    """Each scenario's impact, at most, when the point is swap-rounded."""
    expected, point = d.undetected.copy(), np.zeros(len(d.sensor_starts) - 1)
    certain = True
    for at, sensor in enumerate(items):
        point[sensor], certain = marginals[at], certain and marginals[at] == 1
    if certain:
        for sensor in items:
            _lower(d, sensor, expected)
        return expected
    for row in range(len(d.sensors) - 1, -1, -1):
        chance, scenario = point[d.sensors[row]], d.scenarios[row]
        expected[scenario] = chance * d.impacts[row] + (1 - chance) * expected[scenario]
    return expected


@compiled
def savings_gradient(d: Detections, point: Floats, weights: Floats) -> Floats:
    """A sensor saves the later ones' expected impact less its own, if no earlier one is there."""
    gains, later = np.zeros(len(point)), np.empty(len(d.sensors))
    for scenario, weight in enumerate(weights):
        expected = d.undetected[scenario]
        for row in range(d.starts[scenario + 1] - 1, d.starts[scenario] - 1, -1):
            later[row] = expected
            expected += point[d.sensors[row]] * (d.impacts[row] - expected)
        for row in range(d.starts[scenario], d.starts[scenario + 1]):
            gains[d.sensors[row]] += weight * (later[row] - d.impacts[row])
            weight *= 1 - point[d.sensors[row]]
    return gains


@compiled
def savings_below(d: Detections, sensor: int, levels: Floats, weights: Floats) -> float:
    """What the sensor saves when each scenario would otherwise cost its level."""
    saved = 0.0
    for row in d.by_sensor[d.sensor_starts[sensor] : d.sensor_starts[sensor + 1]]:
        saved += weights[d.scenarios[row]] * max(0.0, levels[d.scenarios[row]] - d.impacts[row])
    return saved


@compiled
def all_savings(d: Detections, levels: Floats, weights: Floats) -> Floats:
    saved = np.zeros(len(d.sensor_starts) - 1)
    for scenario, weight in enumerate(weights):
        for row in range(d.starts[scenario], d.starts[scenario + 1] if weight > 0 else 0):
            if d.impacts[row] >= levels[scenario]:
                break
            saved[d.sensors[row]] += weight * (levels[scenario] - d.impacts[row])
    return saved


@compiled
def _lower(d: Detections, sensor: int, levels: Floats) -> None:
    for row in d.by_sensor[d.sensor_starts[sensor] : d.sensor_starts[sensor + 1]]:
        levels[d.scenarios[row]] = min(levels[d.scenarios[row]], d.impacts[row])


@compiled
def _levels(d: Detections, placed: Ints) -> Floats:
    levels = d.undetected.copy()
    for sensor in range(len(placed)):
        if placed[sensor]:
            _lower(d, sensor, levels)
    return levels


@compiled
def place_lazily(
    d: Detections,
    weights: Floats,
    burdens: Floats,
    placed: Ints,
    caps: Ints,
    room: Room,
    spare: Ints,
) -> None:
    levels = _levels(d, placed)
    keys, sensors, size = np.empty(len(placed)), np.empty(len(placed), np.int64), 0
    for sensor, saved in enumerate(all_savings(d, levels, weights)):
        size = push(keys, sensors, size, -saved / burdens[sensor], sensor)
    while size and spare[0] > 0:
        sensor = sensors[0]
        size = pop(keys, sensors, size)
        saved = savings_below(d, sensor, levels, weights) / burdens[sensor]
        if saved <= 0 or not caps[sensor] or not room_for(sensor, room, spare):
            continue
        if size and saved < -keys[0]:
            size = push(keys, sensors, size, -saved, sensor)
        else:
            placed[sensor] = 1
            spend(sensor, 1, room, spare)
            _lower(d, sensor, levels)


@compiled
def swap_sensors(
    d: Detections, weights: Floats, placed: Ints, caps: Ints, room: Room, spare: Ints
) -> int:
    """Lift each sensor in turn and put it where it saves most, until none moves."""
    work, sensor, since_move = 0, 0, 0
    while since_move < len(placed) and work < HURRY:
        sensor, since_move = (sensor + 1) % len(placed), since_move + 1
        if placed[sensor] > room.required[sensor]:
            placed[sensor] = 0
            spend(sensor, -1, room, spare)
            saved, best = all_savings(d, _levels(d, placed), weights), sensor
            for other in range(len(placed)):
                better = saved[other] > saved[best] * (1 + 1e-9)
                if better and caps[other] and may_move(sensor, other, room, spare):
                    best, since_move = other, 0
            placed[best] = 1
            spend(best, 1, room, spare)
            work += 2 * len(d.sensors) + 4 * len(placed)
    return work


@compiled
def beating(d: Detections, point: Floats, levels: Floats) -> Floats:
    """How many of the point's sensors beat each scenario's level."""
    counts = np.zeros(len(levels))
    for row, scenario in enumerate(d.scenarios):
        if d.impacts[row] < levels[scenario]:
            counts[scenario] += point[d.sensors[row]]
    return counts


@compiled
def relaxed_impacts(d: Detections, point: Floats) -> tuple[Floats, Floats]:
    """The impact of each scenario's best whole unit of sensors, and the level that it ends at."""
    impacts, levels = np.zeros(len(d.undetected)), d.undetected.copy()
    for scenario in range(len(levels)):
        left = 1.0
        for row in range(d.starts[scenario], d.starts[scenario + 1]):
            if point[d.sensors[row]] >= left - 1e-9:
                levels[scenario] = d.impacts[row]
                break
            impacts[scenario] += point[d.sensors[row]] * d.impacts[row]
            left -= point[d.sensors[row]]
        impacts[scenario] += left * levels[scenario]
    return impacts, levels


@compiled
def add_omissions(d: Detections, point: Floats, share: float, losses: Floats) -> None:
    """Add to each row `share` of what its scenario would cost more, were its sensor left out."""
    for scenario, expected in enumerate(d.undetected):
        first, last, unseen = d.starts[scenario], d.starts[scenario + 1], share
        later = np.empty(last - first)
        for row in range(last - 1, first - 1, -1):
            later[row - first] = expected
            expected += point[d.sensors[row]] * (d.impacts[row] - expected)
        for row in range(first, last):
            losses[row] += unseen * point[d.sensors[row]] * (later[row - first] - d.impacts[row])
            unseen *= 1 - point[d.sensors[row]]
