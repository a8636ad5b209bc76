"""What the manual tells an operator to type."""

import re
import shlex
from pathlib import Path

_DOCS = Path(__file__).parents[1] / "docs"
_TEXT = "".join((_DOCS / page).read_text() for page in ("operations.md", "store.md"))


def block(language, holding=""):
    blocks = re.findall(rf"```{language}\n(.*?)```", _TEXT, re.DOTALL)
    return next(text for text in blocks if holding in text)


def least_rule():
    words = shlex.split(block("sh", "ACL SETUSER").replace("\\\n", ""))
    return " ".join(words[words.index(">PASSWORD") + 1 :])
