"""`equator serve`: the store, the API and the workers, kept running until a signal."""

import errno
import ipaddress
import os
import resource
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from equator_app.launch.children import Child
from equator_app.launch.embedded import EmbeddedStore
from equator_worker import logs, processes
from equator_worker.settings import Settings, SetupError
from equator_worker.store.readiness import prepare


def serve(
    settings: Settings,
    address: tuple[str, int],
    folder: Path,
    workers: int,
    api_processes: int,
    greet: Callable[[str], None],
) -> None:
    """Run until a signal says to stop. `greet` gets our URL, in a thread of its own."""
    _allow_many_files()
    processes.prepare_numerics()
    with ExitStack() as stack:
        embedded = None if settings.redis_url else EmbeddedStore(folder, settings)
        listener = stack.enter_context(_listen(*address, settings))
        stores = [stack.enter_context(running(embedded))] if embedded else []
        url = embedded.url if embedded else settings.redis_url
        prepare(url)
        leaving = processes.StopSignal()
        # A command line is public, and the URL may hold a password.
        environment = {**os.environ, "EQUATOR_REDIS_URL": url}
        environment["EQUATOR_ROOT_PATH"] = settings.root_path
        if settings.cors_origins and not settings.api_keys:
            logs.warning("cors_needs_keys", advice="other origins need EQUATOR_API_KEYS to be set")
        if settings.allow_no_key:
            environment["EQUATOR_ALLOW_NO_KEY"] = "true"
        children: list[Child] = []
        stack.callback(Child.stop, children, 5)
        descriptor = listener.fileno()
        for _ in range(api_processes):
            children.append(
                Child("api", _python("equator_app.api", descriptor), environment, [descriptor])
            )
        if workers:
            children.append(Child("workers", _python("equator_worker", workers), environment))
        threading.Thread(
            target=greet, args=[_url(listener) + settings.root_path], daemon=True
        ).start()
        while not leaving:
            for child in stores + children:
                child.revive()
            if embedded:
                embedded.guard_disk()
            time.sleep(0.1)


@contextmanager
def running(store: EmbeddedStore) -> Iterator[Child]:
    """The embedded server, from when it has loaded its data."""
    if store.looks_torn:
        store.repair()
    server = Child("store", store.command(), None, [store.lock.fileno()], store.repair)
    try:
        while not store.answers():
            if not server.running:
                if not store.repair():
                    raise store.failure()
                server.start()
            time.sleep(0.02)
        yield server
    finally:
        Child.stop([server], 10)


def _python(module: str, argument: int) -> list[str]:
    # -P keeps the files where the user stands from shadowing the modules that we import.
    return [sys.executable, "-P", "-m", module, str(os.getpid()), str(argument)]


def _listen(host: str, port: int, settings: Settings) -> socket.socket:
    """We hold the socket, so that clients wait, and are not refused, while an API restarts."""
    try:
        found = socket.getaddrinfo(host or "0.0.0.0", port, type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        local = ipaddress.ip_address(address[0]).is_loopback
        if not (local or settings.api_keys or settings.allow_no_key):
            raise SetupError(
                f"refusing to listen on {host} with no API key, as anyone who can reach it could "
                "read every strategy; set EQUATOR_API_KEYS, or pass --allow-no-key"
            )
        return socket.create_server(address, family=family, backlog=2048)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise SetupError(f"port {port} is already in use; choose another with --port") from None
        raise SetupError(f"cannot listen on {host}, port {port}: {error.strerror}") from None


def _url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _allow_many_files() -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = 65536 if hard == resource.RLIM_INFINITY else min(hard, 65536)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))
