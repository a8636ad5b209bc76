"""A map with its places found: the graph, and the user's names for what is in it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from equator.games.network.map.names import Names
from equator.games.network.map.place import Place, nodes_of, read_places
from equator.games.network.map.remarks import Remarks
from equator.games.network.map.roads import Roads
from equator.model.network import Junction, StreetMap
from equator.model.validation import quoted
from equator.numerics.arrays import Ints, ints
from equator.numerics.indexing import index_ids, look_up


class Layout:
    """The graph's edges are the items: the roads, and then the junctions."""

    def __init__(self, spec: StreetMap, junctions: Sequence[Junction] = ()) -> None:
        roads, self.remarks = Roads.of(spec), Remarks()
        places = read_places(roads)
        if not all(place.is_named for place in places):
            # Shapely is slow to import, and a game by node ids has no use for it.
            from equator.games.network.map.snapping import Snapper

            roads = Snapper(roads, places, self.remarks).snap()
        self.roads = roads
        self.sources, self.targets = places[: len(spec.sources)], places[len(spec.sources) :]
        names, pointer = [row.node for row in junctions], "/game/junctions/{}"
        self.junctions = look_up(names, roads.node_index, pointer + "/node", "is in no edge")
        index_ids(names, pointer + "/node")
        self.junction_ids = [f"node:{j.node}" if j.id is None else j.id for j in junctions]
        graph = roads.graph(nodes_of(self.sources)).with_tolls(self.junctions)
        self.graph, self.goals = graph.with_goals([place.nodes for place in self.targets])

    @cached_property
    def ids(self) -> Names:
        def every() -> list[str]:
            return self.roads.ids + self.junction_ids

        return Names(self.graph.free, lambda item: self.describe(item)["id"], every)

    def describe(self, item: int) -> dict[str, Any]:
        at = item - len(self.roads.streets)
        if at < 0:
            return self.roads.describe(item)
        node = int(self.junctions[at])
        entry = {"id": self.junction_ids[at], "node": self.roads.node_id(node)}
        return entry | ({"name": name} if (name := self.roads.node_name(node)) else {})

    def gate(self, place: Place) -> int:
        """The node of the place that is nearest to a source."""
        return int(place.nodes[self.graph.depth[place.nodes].argmin()])

    def name(self, place: Place) -> str | None:
        lone = place.way == "node"
        return place.row.name or (self.roads.node_name(self.gate(place)) if lone else None)

    def mention(self, place: Place) -> str:
        if name := self.name(place):
            return f"{place.role} {quoted(name)}"
        return f"node {quoted(place.row.node)}" if place.way == "node" else place.label

    @cached_property
    def stand_ins(self) -> dict[str, int]:
        """The piece that a plan means by a cut street: the first that an attacker comes to."""
        if not self.roads.pieces:
            return {}
        depth = np.full(self.graph.edge_count, np.inf)
        np.minimum.at(depth, self.graph.edges, self.graph.depth[self.graph.tails])
        return {name: int(own[depth[own].argmin()]) for name, own in self.roads.pieces.items()}

    def route(self, arcs: Ints, target: int) -> dict[str, Any]:
        """A path to one of the game's targets, given by its forward arcs."""
        forward, roads = self.graph.forward, self.roads
        visited = ints([*forward.tails[arcs], self.goals[target]])
        visited = visited[visited < roads.node_count]
        nodes = [roads.node_id(node) for node in visited]
        items = [item for item in forward.edges[arcs].tolist() if item != self.graph.free]
        entries = list(map(self.describe, items))
        names = [entry["name"] for entry in entries if "from" in entry and "name" in entry]
        source = next(place for place in self.sources if visited[0] in place.nodes)
        ends = {"source_name": self.name(source), "target_name": self.name(self.targets[target])}
        return {
            "source": nodes[0],
            "target": nodes[-1],
            "source_index": source.index,
            "target_index": target,
            **{key: name for key, name in ends.items() if name},
            "nodes": nodes,
            "edges": [entry["id"] for entry in entries if "from" in entry],
            "route": entries,
            "streets": [name for at, name in enumerate(names) if names[at - 1 : at] != [name]],
        }
