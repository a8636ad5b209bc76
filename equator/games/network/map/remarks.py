"""What a user should be told about a map and its places."""

from dataclasses import dataclass, field

MOST = 20  # sentences of a kind, since thousands of places may have the same fault


@dataclass
class Remarks:
    alerts: list[str] = field(default_factory=list)  # likely faults, which change the answer
    doubts: list[str] = field(default_factory=list)
    moves: list[str] = field(default_factory=list)  # harmless

    def shortened(self) -> "Remarks":
        alike = "more warnings about places are left out"
        return Remarks(
            _first(self.alerts, "more likely faults in places are left out"),
            _first(self.doubts, alike),
            _first(self.moves, "more places were snapped"),
        )


def _first(sentences: list[str], rest: str) -> list[str]:
    more = len(sentences) - MOST
    return [*sentences[:MOST], f"{more:,} {rest}"] if more > 1 else sentences
