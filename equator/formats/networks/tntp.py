"""TNTP link files, the format of the Transportation Networks for Research collection."""

import re

from equator.formats.networks.roads import Flow, Network, Road
from equator.formats.options import Reading, count, quoted, refusal

_METADATA = re.compile(r"<([^<>]+)>\s*(\S*)")


def is_tntp(text: str) -> bool:
    return bool(re.search(r"(?im)^[ \t]*<(NUMBER OF \w+|FIRST THRU NODE)>", text[:10_000]))


def read_tntp(name: str, text: str, reading: Reading) -> Network | None:
    """None for the collection's other files: trips and flows hold no network."""
    metadata: dict[str, str] = {}
    roads: list[Road] = []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if tag := _METADATA.match(line):
            metadata[" ".join(tag[1].upper().split())] = tag[2]
        elif "TOTAL OD FLOW" in metadata or line.lower().startswith("origin"):
            return None
        elif cells := re.findall(r"[^\s;,]+", line.partition("~")[0]):
            if not roads and not any(cell[0].isdecimal() for cell in cells):
                continue  # The columns' names, without the usual ~ before them.
            if len(cells) < 2 or not all(re.fullmatch(r"\d{1,18}", cell) for cell in cells[:2]):
                cause = f"a link must begin with two node numbers, not {quoted(line)}"
                raise refusal(f"{name}, line {number}", cause)
            roads.append(Road(str(int(cells[0])), str(int(cells[1])), Flow.ARC))
    network = Network(name, "TNTP", roads)
    promised = _whole(name, metadata, "NUMBER OF LINKS", len(roads))
    if promised != len(roads):
        text = f"the header promises {count(promised, 'link')}, but there are {len(roads):,}"
        reading.warn(name, f"{text}; the file may be cut short")
    first = _whole(name, metadata, "FIRST THRU NODE", 1)
    network.closed = {node for node in network.nodes() if 0 < int(node) < first}
    if network.closed:
        zones = count(len(network.closed), "zone")
        reading.note(name, f"routes may start or end in the {zones} below node {first}, not cross")
    return network


def _whole(name: str, metadata: dict[str, str], tag: str, default: int) -> int:
    if tag not in metadata:
        return default
    if not re.fullmatch(r"-?\d{1,18}", metadata[tag]):
        raise refusal(name, f"<{tag}> must be a whole number, not {quoted(metadata[tag])}")
    return int(metadata[tag])
