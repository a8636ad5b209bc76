"""The import report: the network's pieces and joins, and where each place meets it."""

from typing import TYPE_CHECKING, Any

from equator.formats.options import count, quoted

if TYPE_CHECKING:
    from equator.formats import Imported

_ACCESS = {
    ("target", True): "; an attacker can get there",
    ("target", False): "; no attacker can get there",
    ("source", True): "; it leads to a target",
    ("source", False): "; it leads to no target",
}


def import_report(imported: "Imported") -> dict[str, Any] | None:
    """None unless the game is a network with edges. Raises `InvalidInput` for a wrong one."""
    game = imported.game
    if game.get("kind") != "network" or not game.get("edges"):
        return None
    from equator.games.network.survey import survey

    report = survey(game)
    report["warnings"] = report.pop("alerts") + report["warnings"]
    report["one_way_share"] = report["one_way"] / report["edges"]
    report |= {"joins": imported.joins, "crossings": imported.crossings}
    for place in report["places"]:
        place["text"] = _sentence(place)
    return {"summary": _summary(report)} | report


def _summary(report: dict[str, Any]) -> list[str]:
    edges, one_way = report["edges"], report["one_way"]
    size = f"{count(edges, 'street')} between {count(report['nodes'], 'junction')}"
    share = f"{one_way:,} ({one_way / edges:.0%}) {'is' if one_way == 1 else 'are'}"
    lines = [f"{size}; {share if one_way else 'none is'} one-way."]
    if report["pieces"] == 1:
        lines.append("The network is in one piece.")
    else:
        strays = count(len(report["stray_edges"]), "street")
        lines.append(
            f"The network is in {report['pieces']:,} pieces, with {strays} outside the largest."
        )
    if gaps := [join["metres"] for join in report["joins"]]:
        widest = f", across gaps of up to {_metres(max(gaps))}" if max(gaps) else ""
        lines.append(
            f"Lines with no vertex in common were joined at {count(len(gaps), 'place')}{widest}."
        )
    if crossings := len(report["crossings"]):
        lines.append(f"Lines cross without meeting at {count(crossings, 'place')}.")
    targets = [place["reachable"] for place in report["places"] if place["role"] == "target"]
    if targets and None not in targets:
        lines.append(f"An attacker can get to {sum(targets):,} of {count(len(targets), 'target')}.")
    return lines


def _sentence(place: dict[str, Any]) -> str:
    name = quoted(place["name"]) if place["name"] else place["index"] + 1
    if place["metres"] is not None:
        unnamed = "an unnamed street" if place["edge"] else f"node {place['node']}"
        where = f"joins {place['street'] or unnamed}, {_metres(place['metres'])} away"
    elif place["node"] is not None:
        where = f"is at node {place['node']}"
    else:
        where = f"takes in {count(place['nodes'], 'point')} of the network"
    access = _ACCESS.get((place["role"], place["reachable"]), "")
    return f"{place['role'].capitalize()} {name} {where}{access}."


def _metres(metres: float) -> str:
    return f"{metres:,.0f} m" if metres >= 1 or metres < 0.0005 else f"{metres:.2g} m"
