"""Finding the nodes of places that are given by their position, and cutting streets there."""

from functools import cached_property

import numpy as np
import shapely

from equator.games.network.map import usable
from equator.games.network.map.lines import Lines, Spots, joined
from equator.games.network.map.nearest_node import nearest_nodes, poor_stand_in
from equator.games.network.map.place import Join, Place
from equator.games.network.map.remarks import Remarks
from equator.games.network.map.roads import Roads
from equator.games.network.map.shapes import shapes_of
from equator.model.errors import InvalidInput
from equator.model.validation import quoted
from equator.numerics.arrays import Flags, Floats, Ints, floats, ints

FAR = 250.0  # metres from any street, or past a nearer one, at which a place looks mislaid
SWAPPED = "; that is far outside the network, so check that x and y are not swapped"


class Snapper:
    """A place comes to some of the user's nodes, and to spots inside streets."""

    def __init__(self, roads: Roads, places: list[Place], remarks: Remarks) -> None:
        self._roads, self._places, self._remarks = roads, places, remarks
        self._lines = Lines(roads, next(p for p in places if not p.is_named).pointer)
        self._shapes = shapes_of(places, self._lines)
        self._sources = np.array([place.role == "source" for place in places])
        self._named = np.array([place.is_named for place in places])
        self._around = np.array([place.way in {"outside", "beyond"} for place in places])
        self._areas = np.flatnonzero((shapely.get_dimensions(self._shapes) == 2) & ~self._named)
        self._cuts_streets = roads.spec.snap == "street"
        # Pairs of a place and a node of it.
        self._owners = np.repeat(np.arange(len(places)), [len(place.nodes) for place in places])
        self._nodes = np.concatenate([place.nodes for place in places])
        self._spots = joined()

    def snap(self) -> Roads:
        """Gives every place its nodes. Returns the roads, cut where that takes it."""
        self._add_nodes_in_areas()
        if self._cuts_streets:
            crossings = self._lines.crossings(self._shapes[self._areas])
            self._spots = crossings._replace(owners=self._areas[crossings.owners])
            self._join_streets()
        else:
            self._join_nodes()
        cuts, nodes = self._lines.cut_at(self._spots)
        self._add(self._spots.owners, nodes)
        self._add_cut_points(self._lines.at(*cuts))
        count = self._roads.node_count + len(cuts.streets)
        owners, nodes = np.divmod(np.unique(self._owners * count + self._nodes), count)
        groups = np.split(nodes, np.searchsorted(owners, np.arange(1, len(self._places))))
        for place, group in zip(self._places, groups, strict=True):
            place.nodes = group
        self._finish()
        return self._roads.cut(cuts)

    def _add(self, owners: Ints, nodes: Ints) -> None:
        self._owners, self._nodes = np.append(self._owners, owners), np.append(self._nodes, nodes)

    def _add_nodes_in_areas(self) -> None:
        lines, within = self._lines, self._areas[~self._around[self._areas]]
        owners, nodes = lines.nodes_in(self._shapes[within])
        self._add(within[owners], nodes)
        ends = np.unique(self._roads.ends) if self._around.any() else ints([])
        ends = ends[~np.isnan(lines.points[ends, 0])]
        for at in self._areas[self._around[self._areas]]:
            shapely.prepare(self._shapes[at])
            outside = ends[~shapely.contains_xy(self._shapes[at], *lines.points[ends].T)]
            self._add(np.full(len(outside), at), outside)

    def _add_cut_points(self, points: Floats) -> None:
        """One place's cut may lie inside another place."""
        tree, first = shapely.STRtree(shapely.points(points)), self._roads.node_count
        for at in self._areas[self._around[self._areas]]:
            outside = np.flatnonzero(~shapely.contains_xy(self._shapes[at], *points.T))
            self._add(np.full(len(outside), at), first + outside)
        within = self._areas[~self._around[self._areas]]
        owners, inside = tree.query(self._shapes[within], "intersects")
        self._add(within[owners], first + inside)

    def _lacking(self, streets: Flags | None = None) -> Flags:
        """The places that are on none of these streets, and could be moved to one."""
        has, spots = self._named | self._around, self._spots
        if streets is None:
            has[self._owners] = has[spots.owners] = True
        else:
            ends = np.zeros(self._roads.node_count, bool)
            ends[self._roads.tails[streets]] = ends[self._roads.heads[streets]] = True
            has[self._owners[ends[self._nodes]]] = has[spots.owners[streets[spots.streets]]] = True
        return np.asarray(~has)

    def _nearest(self, places: Flags, streets: Flags | None = None) -> Spots:
        chosen = np.flatnonzero(places)
        spots = self._lines.nearest(self._shapes[chosen], streets) if len(chosen) else joined()
        return spots._replace(owners=chosen[spots.owners])

    @cached_property
    def _closest(self) -> Spots:
        return self._nearest(~self._named & ~self._around)

    def _join_streets(self) -> None:
        roads, closest, sources = self._roads, self._closest, self._sources
        leading = np.ones(len(roads.streets), bool)
        if not sources.all() and (sources & ~self._named & ~self._around).any():
            fixed = self._nodes[(self._named & ~sources)[self._owners]]
            loose = joined(closest, self._spots)
            near = roads.tails[closest.streets[sources[closest.owners]]]
            leading = usable.for_sources(
                self._lines, fixed, loose.only(~sources[loose.owners]), near
            )
        self._move(self._lacking(leading) & sources, leading, joined())
        starts = self._spots.only(sources[self._spots.owners])
        reached = np.ones(len(roads.streets), bool)
        if sources.any() and (~sources & ~self._named).any():
            reached = usable.for_targets(roads, self._nodes[sources[self._owners]], starts)
        lacking = self._lacking(reached) & ~sources
        lacking[self._spots.owners[usable.downstream(roads, self._spots, starts)]] = False
        self._move(lacking, reached, starts)

    def _move(self, places: Flags, streets: Flags, starts: Spots) -> None:
        """Each joins the nearest of these streets, or of any if there is none."""
        lines, closest = self._lines, self._closest.only(places[self._closest.owners])
        spots = lines.with_twins(closest)
        fine = streets[spots.streets] | usable.downstream(self._roads, spots, starts)
        astray = places & (streets & (lines.lengths > 0)).any()
        astray[spots.owners[fine]] = False
        moved = lines.with_twins(self._nearest(astray, streets))
        spots = joined(spots.only(~astray[spots.owners]), moved)
        self._spots = joined(self._spots, spots)
        first = spots.only(np.unique(spots.owners, return_index=True)[1])
        points = lines.at(first.streets, first.shares)
        least = self._metres(closest.owners, lines.at(closest.streets, closest.shares))
        found = zip(
            first.owners, first.streets, points, self._metres(first.owners, points), strict=True
        )
        for (at, street, point, metres), nearest in zip(found, least, strict=True):
            note = self._note(at, int(street), point, metres, self._roads.mention(street))
            if note.endswith(SWAPPED):
                self._remarks.alerts.append(note)
            elif astray[at] and metres > nearest + 1:
                way = "leads to no target" if self._sources[at] else "no source leads to"
                note += f"; a street that {way} is nearer, at {lines.plane.far(nearest)}"
                (self._remarks.alerts if metres > nearest + FAR else self._remarks.doubts).append(
                    note
                )
            elif metres > FAR:
                self._remarks.doubts.append(
                    f"{note}; check its position, and that the map covers it"
                )
            else:
                self._remarks.moves.append(note)

    def _join_nodes(self) -> None:
        lines, chosen = self._lines, np.flatnonzero(self._lacking())
        if not len(chosen):
            return
        rows = [self._places[at].row for at in chosen]
        middles = lines.plane.on_map(
            shapely.get_coordinates(shapely.centroid(self._shapes[chosen]))
        )
        given = [
            (row.x, row.y) if row.area is None and row.x is not None else middle
            for row, middle in zip(rows, middles, strict=True)
        ]
        nodes, metres = nearest_nodes(lines, floats(given))
        self._add(chosen, nodes)
        closest = self._closest.only(np.isin(self._closest.owners, chosen))
        least = self._metres(closest.owners, lines.at(closest.streets, closest.shares))
        faults = poor_stand_in(lines, nodes, metres, closest, least)
        for at, node, far, fault in zip(chosen.tolist(), nodes, metres, faults, strict=True):
            name = f"node {quoted(self._roads.node_id(node))}"
            note = self._note(at, None, lines.points[node], far, name)
            if note.endswith(SWAPPED):
                self._remarks.alerts.append(note)
            elif fault:
                self._remarks.doubts.append(
                    f'{note}; {fault}, so "snap": "street" may suit it better'
                )
            else:
                self._remarks.moves.append(note)

    def _metres(self, owners: Ints, points: Floats) -> Floats:
        links = shapely.shortest_line(self._shapes[owners], shapely.points(points))
        return self._lines.plane.metres(shapely.get_coordinates(links)[::2], points)

    @cached_property
    def _width(self) -> float:
        points = self._lines.points
        return float(np.hypot(*(np.nanmax(points, axis=0) - np.nanmin(points, axis=0))))

    def _note(self, at: int, street: int | None, point: Floats, metres: float, name: str) -> str:
        place, plane = self._places[at], self._lines.plane
        x, y = plane.on_map(point[None])[0].tolist()
        place.join = Join(street, (x, y), float(metres))
        note = f"{place.label} was snapped to {name}, {plane.far(metres)} away"
        return note + SWAPPED * bool(metres > self._width)

    def _finish(self) -> None:
        shown = np.flatnonzero(~self._named & ~self._around)
        middles = shapely.get_coordinates(shapely.point_on_surface(self._shapes[shown]))
        for at, (x, y) in zip(shown, self._lines.plane.on_map(middles).tolist(), strict=True):
            self._places[at].position = x, y
        for at in np.flatnonzero(self._around):
            place = self._places[at]
            if not len(place.nodes) and not self._shapes[at].is_empty:
                way = "outside this" if place.way == "outside" else "that far from every target"
                detail = f"no street lies {way}; use a wider map, or bring the border in"
                raise InvalidInput.at(f"{place.pointer}/{place.way}", detail)
            if place.way == "outside" and not len(self._lines.tree.query(self._shapes[at])):
                detail = "no street lies inside this; give it in the same coordinates as the nodes"
                raise InvalidInput.at(f"{place.pointer}/outside", detail)
        if unknown := int(shapely.is_missing(self._lines.shapes).sum()):
            self._remarks.doubts.append(
                f"{unknown:,} of the edges have no coordinates, so no place was joined to them"
            )
