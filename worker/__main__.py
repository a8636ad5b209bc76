"""The workers of `equator serve`: python -m worker PARENT_PID COUNT."""

import signal
import sys

from worker import crew, logs, processes
from worker.settings import Settings

if __name__ == "__main__":
    parent, count = map(int, sys.argv[1:])
    processes.die_with(parent, signal.SIGTERM)
    settings = Settings.from_environment()
    logs.configure(settings.log_level)
    crew.run(settings, count)
