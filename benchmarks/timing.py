"""What the solver's benchmarks share. Times leave out reading the game and compiling."""

import gzip
import json
import time
from functools import cache

from equator.job import parse_job
from equator.solving import solve_job, warm_up

warm = cache(warm_up)


def timed(function, *arguments):
    began = time.perf_counter()
    return function(*arguments), time.perf_counter() - began


def run(game, **solver):
    """The solution, and every step of its progress."""
    warm()
    steps = []
    return solve_job(parse_job({"game": game, "solver": solver}), steps.append), steps


def bodies_in(folder, pattern="*"):
    """Each job file's body, by the file's name."""
    for path in sorted(folder.glob(f"{pattern}.json*")) if folder else []:
        body = json.loads(
            gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        )
        if "game" in body:
            yield path.name.split(".")[0], body


def games_in(folder, pattern="*"):
    return ((name, body["game"]) for name, body in bodies_in(folder, pattern))


def row(*cells):
    texts = (f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(texts), "|", flush=True)


def header(*cells):
    row(*cells)
    print("|---" * len(cells) + "|")
