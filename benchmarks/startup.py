"""How long the command takes to start, beside a bare import of the libraries that it loads."""

import compileall
import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import header, row

ROOT = Path(__file__).parents[1]
FILES = ROOT / "examples" / "files"
EQUATOR = str(Path(sys.executable).with_name("equator"))
BRIDGES = {
    "kind": "network",
    "edges": [["gate", "bank"]] * 3,
    "sources": ["gate"],
    "targets": [["bank", 9]],
    "resources": 2,
}
GAMES = {
    "streets": "town.graphml --sources entries.csv --targets targets.csv --resources 3",
    "budget": "reach.csv segments.csv --budget 3 --gamma 1",
    "coverage": "cameras.csv zones.csv --kind coverage --resources 2 --gamma 1",
    "impact": "impacts.csv scenarios.csv --resources 3",
}
# Runs the command, and lists the modules of libraries that our own code has imported.
SPY = """
import atexit, builtins, sys
asked, plain = set(), builtins.__import__
def spy(name, globals=None, locals=None, fromlist=(), level=0):
    module = plain(name, globals, locals, fromlist, level)
    if (globals or {}).get("__name__", "").startswith("equator"):
        asked.update([name, *(f"{name}.{part}" for part in fromlist or ())])
    return module
builtins.__import__ = spy
ours = ("equator", "equator_app", "equator_worker", *sys.stdlib_module_names)
atexit.register(lambda: print(*sorted(
    name for name in asked if name in sys.modules and name.partition(".")[0] not in ours
)))
from equator_app.cli import main
main()
"""
ROUNDS = 7


def spent():
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def quickest(*commands):
    """Each command's least CPU time. They take turns, so that they meet the same machine."""
    times = [[] for _ in commands]
    for _ in range(ROUNDS):
        for command, seen in zip(commands, times, strict=True):
            began = spent()
            subprocess.run(command, cwd=FILES, check=True, capture_output=True)
            seen.append(spent() - began)
    return [min(seen) for seen in times]


def main():
    # As installing does. The libraries have their bytecode, and a checkout may not write its own.
    for folder in ("equator", "app", "worker"):
        compileall.compile_dir(ROOT / folder, quiet=1)
    header("Command", "Seconds")
    for arguments in (["--help"], ["solve", "--help"]):
        row(" ".join(["equator", *arguments]), *quickest([EQUATOR, *arguments]))
    print()
    header("Game", "Warm solve (s)", "Bare import (s)", "Ratio", "Libraries")
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder) / "job.json"
        job.write_text(json.dumps(BRIDGES))
        games = {"three bridges": [str(job)]} | {name: text.split() for name, text in GAMES.items()}
        for name, arguments in games.items():
            spied = [sys.executable, "-P", "-c", SPY, "solve", *arguments, "--quiet"]
            # The first run may compile, which loads more.
            for _ in range(2):
                printed = subprocess.run(spied, cwd=FILES, check=True, capture_output=True).stdout
            modules = printed.decode().splitlines()[-1].split()
            bare = [sys.executable, "-c", f"import {', '.join(modules)}"]
            ours, theirs = quickest([EQUATOR, "solve", *arguments], bare)
            libraries = sorted({module.partition(".")[0] for module in modules})
            row(name, ours, theirs, ours / theirs, ", ".join(libraries))
