"""Places as shapes in the plane."""

from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from equator.games.network.map.lines import SAME_METRES, Lines, Shapes
from equator.games.network.map.place import Place
from equator.games.network.map.plane import Plane
from equator.model.errors import InvalidInput
from equator.model.fields import LARGEST
from equator.model.network import Geometry
from equator.model.validation import quoted
from equator.numerics.arrays import Floats, floats

ARC_STEPS = 32  # in a quarter of a circle, which brings it within 0.03% of the radius


def shapes_of(places: list[Place], lines: Lines) -> Shapes:
    """A point or an area for each, or None if none is needed or known.

    For `outside` and `beyond`, it is the area that the place is not in.
    """
    plane, shapes = lines.plane, np.full(len(places), None)
    points = [at for at, place in enumerate(places) if place.way == "point"]
    given = floats([(places[at].row.x, places[at].row.y) for at in points]).reshape(-1, 2)
    shapes[points] = shapely.points(plane.flat(given))
    beyond = [at for at, place in enumerate(places) if place.way == "beyond"]
    for at, place in enumerate(places):
        if place.way in {"area", "outside"}:
            shapes[at] = _drawn(getattr(place.row, place.way), place, plane)
        elif len(place.nodes) and (place.row.radius or (beyond and place.role == "target")):
            shapes[at] = _nodes(place, lines)
    radii = floats([place.row.radius or 0 for place in places])
    # A line drawn along a street is never exactly on it.
    thin = (shapely.get_dimensions(shapes) < 2) & [place.way == "area" for place in places]
    radii = np.where(thin | (radii > 0), radii.clip(SAME_METRES / 2), 0)
    shapes[radii > 0] = _widened(shapes[radii > 0], radii[radii > 0], plane)
    targets = shapes[[place.role == "target" for place in places]]
    for at in beyond:
        metres = np.full(len(targets), max(getattr(places[at].row, "beyond", 0), SAME_METRES))
        shapes[at] = shapely.union_all(_widened(targets, metres, plane))
    return shapes


def _widened(shapes: Shapes, metres: Floats, plane: Plane) -> Shapes:
    """Each is measured where it lies, since a degree east shrinks towards the poles."""
    stretch = plane.stretch(shapely.get_coordinates(shapely.centroid(shapes)))

    def scaled(shapes: Shapes, factors: Floats) -> Any:
        each = factors.repeat(shapely.get_num_coordinates(shapes), axis=0)
        return shapely.transform(shapes, lambda points: points * each)

    wide = shapely.buffer(scaled(shapes, stretch), metres, quad_segs=ARC_STEPS)
    return np.asarray(scaled(wide, 1 / stretch))


def _nodes(place: Place, lines: Lines) -> Any:
    points = lines.points[place.nodes]
    for node in place.nodes[np.isnan(points[:, 0])]:
        name = quoted(lines.roads.node_id(node))
        raise InvalidInput.at(place.pointer, f"node {name} has no x and y to measure from")
    return shapely.multipoints(points)


def _drawn(geometry: Geometry, place: Place, plane: Plane) -> Any:
    pointer = f"{place.pointer}/{place.way}"
    try:
        with np.errstate(invalid="ignore"):
            drawn = shape(dict(geometry))
    except (ShapelyError, ValueError, TypeError, LookupError, OverflowError, RecursionError):
        drawn = None
    if drawn is None or drawn.is_empty or not np.all(abs(shapely.get_coordinates(drawn)) < LARGEST):
        detail = f"these are not the coordinates of a GeoJSON {geometry.type}"
        raise InvalidInput.at(f"{pointer}/coordinates", detail)
    drawn = shapely.transform(drawn, plane.flat)
    # An outline drawn by hand may cross itself, and one exported may have parts that overlap.
    drawn = shapely.make_valid(drawn, method="structure", keep_collapsed=False) or drawn.boundary
    if place.way == "outside" and not drawn.area:
        raise InvalidInput.at(pointer, "this encloses nothing; give a polygon")
    if drawn.is_empty:
        raise InvalidInput.at(pointer, 'this has no extent; give a point by its "x" and "y"')
    return drawn
