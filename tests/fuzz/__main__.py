"""Feed damaged input to every parser: `python -m tests.fuzz CASES [FIRST]`.

Each outcome must be a result or an `InvalidInput`, within a cap on time and memory. The cases run
in a fork, so that one that kills its process is reported like any other.
"""

import multiprocessing
import random
import resource
import signal
import sys
import traceback
import warnings
from collections import Counter
from contextlib import suppress

import orjson

import equator
from equator.formats import File, read
from equator.formats.options import Reading
from equator.formats.plans import read_plan
from equator.formats.text.decoding import load_json
from equator.job import parse_job
from equator.model.errors import InvalidInput
from equator_app.check import import_report, report_geojson
from tests.fuzz import samples
from tests.fuzz.mutations import mutated, mutated_json

_RULES = {"limits", "required", "budget", "resources"}
CPU_SECONDS, MEMORY, MAX_BYTES = 5, 1 << 30, 20 << 20


def try_files(sample, damage):
    files, given = sample
    files, given = damage.files(files, given)
    imported = read(*files, max_bytes=MAX_BYTES, **given)
    orjson.dumps([imported.game, imported.notes])
    game = imported.game
    try:
        if report := import_report(imported):
            orjson.dumps([report, report_geojson(imported, report)])
        elif game.keys() & {"reach", "covers"} or game.keys() >= {"impacts", "scenarios"}:
            parse_job({"game": game | {"budget" if "reach" in game else "resources": 10**6}})
    except InvalidInput as error:
        # The readers name a fault by its file and row, so none may be left for the engine.
        pointers = {
            problem.pointer.split("/")[2]
            for problem in error.problems
            if problem.pointer.count("/") > 1
        }
        if not (imported.job_file or pointers <= _RULES):
            raise AssertionError(str(error)) from None


def try_plan(sample, damage):
    read_plan("plan", damage.data(sample[0]), Reading(), sample[1])


def try_job(sample, damage):
    parse_job(load_json(damage.data(sample)))


def try_strategy(sample, damage):
    equator.Strategy.from_json(damage.json(sample)).sample(2, seed=0)


class Damage:
    """With no seed it does none."""

    def __init__(self, seed=None):
        self.rng = None if seed is None else random.Random(seed)

    def data(self, data):
        return mutated(data, self.rng) if self.rng else data

    def json(self, document):
        return mutated_json(document, self.rng) if self.rng else document

    def files(self, files, given):
        slots = dict(enumerate(files)) | {k: v for k, v in given.items() if isinstance(v, File)}
        if self.rng:
            at = self.rng.choice(list(slots))
            slots[at] = File(slots[at].name, self.data(slots[at].data))
        return [slots.pop(n) for n in range(len(files))], given | slots


def targets():
    found = [(name, try_files, sample) for name, sample in samples.file_sets().items()]
    for name, attempt, sound in (
        ("plan", try_plan, samples.plans()),
        ("job", try_job, samples.jobs()),
        ("strategy", try_strategy, samples.strategies() * 2),
    ):
        found += [(name, attempt, sample) for sample in sound]
    return found


def run(chosen, cases, current, outcomes):
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    for case in cases:
        current.value = case
        name, attempt, sample = chosen[case % len(chosen)]
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
        try:
            attempt(sample, Damage(case))
            outcome = "read"
        except InvalidInput as error:
            outcome = "refused" if str(error) else "an error with no words"
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)
            place = next(f for f in reversed(frame) if "site-packages" not in f.filename)
            outcome = f"{error!r:.150} at {place.filename}:{place.lineno}"
        if resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _RSS_UNIT > MEMORY:
            outcomes.send((case, name, "too much memory"))
            return
        outcomes.send((case, name, outcome))


_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


def confined(*arguments):
    with suppress(ValueError):  # macOS has no such limit.
        resource.setrlimit(resource.RLIMIT_DATA, (4 * MEMORY, 4 * MEMORY))
    run(*arguments)


def warm(chosen):
    """Load libraries and kernels before the clock runs. Each sample must be sound."""
    for _, attempt, sample in chosen:
        attempt(sample, Damage())


def main(count, first=0):
    warnings.simplefilter("error", RuntimeWarning)
    chosen = targets()
    warm(chosen)
    forks = multiprocessing.get_context("fork")
    current = forks.Value("q", first)
    tally, faults = Counter(), {}
    end = first + count
    while first < end:
        ours, theirs = forks.Pipe(duplex=False)
        fork = forks.Process(target=confined, args=(chosen, range(first, end), current, theirs))
        fork.start()
        theirs.close()
        with suppress(EOFError):
            while True:
                case, name, outcome = ours.recv()
                tally[outcome if outcome in ("read", "refused") else "faults"] += 1
                if outcome not in ("read", "refused"):
                    faults.setdefault(
                        outcome[:40] + outcome.rpartition(" at ")[2], f"{case} ({name}): {outcome}"
                    )
        fork.join()
        if fork.exitcode:
            name = chosen[current.value % len(chosen)][0]
            cause = signal.Signals(-fork.exitcode).name if fork.exitcode < 0 else "an exit"
            cause = "too much time" if cause == "SIGPROF" else cause
            tally["faults"] += 1
            faults.setdefault((name, cause), f"{current.value} ({name}): ended by {cause}")
        first = current.value + 1
    print(*faults.values(), dict(tally), sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
