"""GraphML, as OSMnx, NetworkX, igraph, Gephi and yEd write it."""

from xml.etree.ElementTree import Element

from equator.formats.maps.attributes import wanted
from equator.formats.networks.graphs import Graph, Link
from equator.formats.options import Reading, quoted, refusal
from equator.formats.tables.vocabulary import truth
from equator.formats.text.xml import events, tag_of


def read_graphml(name: str, text: str, reading: Reading) -> Graph:
    parser = _Parser(Graph(name, "GraphML"), reading)
    for event, element in events(name, text):
        (parser.start if event == "start" else parser.end)(element)
    if parser.graphs > 1:
        reading.note(name, f"read the {parser.graphs} graphs in the file as one network")
    return parser.graph


class _Parser:
    def __init__(self, graph: Graph, reading: Reading) -> None:
        self.graph = graph
        self.reading = reading
        self.labels: dict[str, str | None] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.directed: list[bool] = []  # The default of each graph that is open.
        self.graphs = 0
        self.rooted = False

    def start(self, element: Element) -> None:
        tag = tag_of(element)
        if not self.rooted and tag != "graphml":
            raise refusal(
                self.graph.name,
                f"this is XML of the kind <{tag[:40]}>, not GraphML, KML or OSM; "
                "save a network as GraphML or GeoJSON, and a table as CSV or xlsx",
            )
        self.rooted = True
        if tag == "graph":
            self.graphs += 1
            self.directed.append(element.get("edgedefault", "").strip().lower() == "directed")
        elif tag == "hyperedge":
            raise refusal(self.graph.name, "a hyperedge is not a road; replace it with edges")

    def end(self, element: Element) -> None:
        tag = tag_of(element)
        if tag == "key":
            self._key(element)
        elif tag == "node":
            self.graph.nodes.append((self._needed(element, "id"), self._data(element, tag)))
        elif tag == "edge":
            start, end = self._needed(element, "source"), self._needed(element, "target")
            directed = truth(element.get("directed", ""))
            if directed is None:
                directed = self.directed[-1:] == [True]
            data = self._data(element, tag)
            self.graph.links.append(
                Link(start, end, directed, data.get("id", element.get("id")), data)
            )
        elif tag == "graph":
            self.directed.pop()
            self.graph.crs = self._data(element, tag).get("crs") or self.graph.crs
        else:
            return
        element.clear()

    def _key(self, element: Element) -> None:
        key = element.get("id", "")
        label = element.get("attr.name", key)
        self.labels[key] = label if label in ("crs", "pos") or wanted(label, self.reading) else None
        for child in element:
            if tag_of(child) == "default" and child.text and self.labels[key]:
                for kind, defaults in self.defaults.items():
                    if element.get("for", "all") in (kind, "all"):
                        defaults[label] = child.text

    def _data(self, element: Element, kind: str) -> dict[str, str]:
        data = dict(self.defaults.get(kind, ()))
        self.reading.spend(sum(map(len, data.values())))
        for child in element:
            if tag_of(child) == "data":
                key = child.get("key", "")
                if len(child):
                    data = _drawing(child) | data
                elif (label := self.labels.get(key, key)) and child.text:
                    data[label] = child.text
        return data

    def _needed(self, element: Element, attribute: str) -> str:
        value = element.get(attribute, "").strip()
        if not value:
            tag = tag_of(element)
            number = len(self.graph.nodes if tag == "node" else self.graph.links) + 1
            raise refusal(f"{self.graph.name}, {tag} {number}", f"{quoted(attribute)} is missing")
        return value


def _drawing(data: Element) -> dict[str, str]:
    """The label and the centre of one of yEd's shapes. Its y axis points down."""
    found: dict[str, str] = {}
    for element in data.iter():
        if tag_of(element) in ("NodeLabel", "EdgeLabel") and (element.text or "").strip():
            found.setdefault("label", element.text or "")
        elif tag_of(element) == "Geometry":
            try:
                x, y, width, height = (
                    float(element.get(name, 0)) for name in ("x", "y", "width", "height")
                )
            except ValueError:
                continue
            found |= {"x": str(x + width / 2), "y": str(-y - height / 2)}
    return found
