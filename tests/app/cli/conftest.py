import os
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from equator_app.cli import main

EXAMPLES = Path(__file__).parents[3] / "examples" / "files"


class Ran(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder: a copy of the example files, with no EQUATOR_* variable set."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("EQUATOR_")]:
        monkeypatch.delenv(name)
    return tmp_path


@pytest.fixture
def run(folder, monkeypatch, capfd):
    """Run `equator` in this process, which saves loading the engine for every command."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["equator", *map(str, arguments)])
        with pytest.raises(SystemExit) as exited:
            main()
        return Ran(exited.value.code or 0, *capfd.readouterr())

    return run
