"""A container's health check: exit with 0 if the store has heard lately from a worker here."""

import socket
import sys

from equator_worker.settings import Settings
from equator_worker.store.attempts import live_workers
from equator_worker.store.connection import connect

if __name__ == "__main__":
    names = live_workers(connect(Settings.from_environment().redis_url))
    here = any(name.startswith(f"{socket.gethostname()}:") for name in names)
    sys.exit(0 if here else "no worker on this host has reported to the store")
