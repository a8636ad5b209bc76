"""An API process of `equator serve`: python -m equator_app.api PARENT_PID SOCKET_DESCRIPTOR."""

import signal
import socket
import sys

from equator_worker import logs, processes
from equator_worker.settings import Settings

if __name__ == "__main__":
    parent, descriptor = map(int, sys.argv[1:])
    processes.die_with(parent, signal.SIGTERM)
    settings = Settings.from_environment()
    logs.configure(settings.log_level)

    from equator_app.api import server

    server.run(settings, socket.socket(fileno=descriptor))
