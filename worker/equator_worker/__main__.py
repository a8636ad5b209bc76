"""The workers of `equator serve`: python -m equator_worker PARENT_PID COUNT."""

import signal
import sys

from equator_worker import crew, logs, processes
from equator_worker.settings import Settings

if __name__ == "__main__":
    parent, count = map(int, sys.argv[1:])
    processes.die_with(parent, signal.SIGTERM)
    settings = Settings.from_environment()
    logs.configure(settings.log_level)
    crew.run(settings, count)
