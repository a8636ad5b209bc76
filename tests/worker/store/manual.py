"""What the operations page tells an operator to type."""

import re
from pathlib import Path

TEXT = (Path(__file__).parents[3] / "docs" / "operations.md").read_text()


def least_rule():
    return " ".join(
        re.search(r"ACL SETUSER equator on '>PASSWORD'(.*?)```", TEXT, re.S)[1]
        .replace("\\", "")
        .replace("'", "")
        .split()
    )
