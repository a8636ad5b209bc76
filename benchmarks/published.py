"""Fixed plans with default settings, beside published answers.

The folder holds the jobs and an `expected.json`, which gives each an `optimum` or a `best_known`.
"""

import json
import re
from collections import defaultdict

from benchmarks.timing import bodies_in, header, row, run

# Published values have three decimals at the coarsest.
ROUNDING = 0.001


def main(folder):
    if folder is None or not (folder / "expected.json").exists():
        print("This needs `--jobs FOLDER`, with the published answers in its expected.json.")
        return
    expected, families = json.loads((folder / "expected.json").read_text()), defaultdict(list)
    header("Job", "Published", "Value", "Bound", "Gap", "Ends as", "Seconds")
    for name, body in bodies_in(folder):
        known = expected[name].get("optimum", expected[name].get("best_known"))
        solution, _ = run(body["game"], **body.get("solver", {}))
        sign = 1 if solution.sense == "maximize" else -1
        if sign * (known - solution.bound) > ROUNDING:
            raise SystemExit(f"{name}: the bound {solution.bound} excludes the published {known}")
        figures = (f"{figure:.8g}" for figure in (known, solution.value, solution.bound))
        row(name, *figures, f"{solution.gap:.5f}", solution.termination, solution.seconds)
        short = sign * (known - solution.value)
        families[re.sub(r"^(pmed)\d+|^(scp).*|^(sf|net3)-.*", r"\1\2\3", name)].append(
            (short, short / known, solution.gap, solution.seconds)
        )
    print()
    header("Jobs", "Count", "Reached", "Beaten", "Most short", "Proven", "Widest gap", "Longest")
    for family, results in families.items():
        shorts, shares, gaps, seconds = zip(*results, strict=True)
        row(
            family,
            len(results),
            sum(short <= ROUNDING for short in shorts),
            sum(short < -ROUNDING for short in shorts),
            f"{max(0, *shares):.3%}",
            sum(gap <= 0.001 for gap in gaps),
            f"{max(gaps):.4f}",
            max(seconds),
        )
