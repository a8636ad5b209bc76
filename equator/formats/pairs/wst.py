"""The Water Security Toolkit's .impact files, and the .nodemap files that name their nodes."""

import math
import re
from dataclasses import dataclass

from equator.formats.options import count, quoted, refusal, some
from equator.formats.pairs.pairs import Pairs
from equator.model.fields import LARGEST

_NUMBER = r"[-+]?[\d.]+(?:[eE][-+]?\d+)?"
_IMPACT = re.compile(rf"\s*\d+ *\n\s*\d+(?: +{_NUMBER})+ *\n\s*\S+ +-?\d+(?: +{_NUMBER}){{2}}")


@dataclass
class ImpactFile:
    name: str
    text: str


@dataclass
class NodeMap:
    name: str
    names: dict[str, str]


def is_impact_file(text: str) -> bool:
    """The number of nodes, the response delays, then rows of scenario, node, time and impact."""
    return bool(_IMPACT.match(text[:2000].replace("\t", " ")))


def as_node_map(name: str, text: str) -> NodeMap | None:
    """Lines of an index and a name, the indices counting from 1; None for any other text."""
    names: dict[str, str] = {}
    for line in filter(str.strip, text.split("\n")):
        cells = line.split()
        if len(cells) != 2 or not cells[0].isdecimal() or cells[0] in names:
            return None
        names[cells[0]] = cells[1]
    return NodeMap(name, names) if "1" in names else None


def read_impacts(file: ImpactFile, node_map: NodeMap | None, pairs: Pairs) -> None:
    lines = [(n, line.split()) for n, line in enumerate(file.text.split("\n"), 1) if line.strip()]
    delays, lines = lines[1][1][1:], lines[2:]
    if len(delays) > 1:
        cause = f"the file is for {len(delays)} response delays; write one file for each"
        raise refusal(file.name, cause)
    rows = []
    for number, cells in lines:
        try:
            scenario, node, _, figure = cells
            impact = float(figure)
        except ValueError:
            impact = math.nan
        if not 0 <= impact <= LARGEST:
            cause = f"expected scenario, node, time and impact, not {quoted(' '.join(cells))}"
            raise refusal(f"{file.name}, line {number}", cause)
        rows.append((scenario, node, impact))
    text = f"read {count(len(rows), 'row')} as a WST impact file, node -1 being undetected"
    pairs.reading.note(file.name, text)
    if node_map is None:
        pairs.reading.note(file.name, "sensors go by WST's indices; add the .nodemap for names")
    else:
        names = node_map.names | {"-1": "-1"}
        if unnamed := dict.fromkeys(node for _, node, _ in rows if node not in names):
            raise refusal(node_map.name, f"there is no name for the nodes {some(unnamed)}")
        if len(set(names.values())) < len(names):
            raise refusal(node_map.name, "two nodes have the same name")
        rows = [(scenario, names[node], impact) for scenario, node, impact in rows]
        pairs.reading.note(node_map.name, "named the sensors by this node map")
    pairs.add(
        file.name, rows, lambda text, row: refusal(f"{file.name}, line {lines[row][0]}", text)
    )
