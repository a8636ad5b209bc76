"""Run the benchmarks that are named, or all of them: `python -m benchmarks speed gaps`."""

import argparse
import os
from importlib import import_module
from pathlib import Path

# Every solver that is compared gets one core, as a worker does.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

ON_GAMES = ["jobs", "speed", "sensors", "curves", "rules", "networks", "published", "peers"]
OTHERS = ["gaps", "service", "service_scale", "startup", "web", "maps"]
# This one takes longest, and rewrites the plots in docs/.
ON_REQUEST = ["experiments"]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("names", nargs="*", help=", ".join(ON_GAMES + OTHERS + ON_REQUEST))
parser.add_argument(
    "--jobs",
    type=Path,
    help="a folder of job files, plain or gzipped, to use in place of generated games",
)
arguments = parser.parse_args()
if unknown := set(arguments.names) - {*ON_GAMES, *OTHERS, *ON_REQUEST}:
    parser.error(f"no benchmark is called {', '.join(sorted(unknown))}")

for name in arguments.names or ON_GAMES + OTHERS:
    print(f"\n## {name}\n", flush=True)
    main = import_module(f"benchmarks.{name}").main
    main(arguments.jobs) if name in ON_GAMES else main()
