"""A load generator light enough to share two cores with what it measures."""

import re
import selectors
import socket
import time
from collections.abc import Callable
from contextlib import ExitStack

_LENGTH = re.compile(rb"content-length: (\d+)")


def _connect(port: int) -> socket.socket:
    link = socket.create_connection(("127.0.0.1", port))
    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return link


def _request(path: str, key: str) -> bytes:
    head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {key}\r\n"
    return f"{head}Content-Length: 0\r\n\r\n".encode()


def _read_answer(link: socket.socket) -> None:
    data = b""
    while True:
        if not (more := link.recv(1 << 16)):
            raise ConnectionError("the server hung up")
        data += more
        end, length = data.find(b"\r\n\r\n"), _LENGTH.search(data)
        if end >= 0 and length and len(data) >= end + 4 + int(length[1]):
            break
    if not data.startswith(b"HTTP/1.1 200"):
        raise RuntimeError(data.decode())


def throughput(port: int, path: str, key: str, seconds: float, connections: int = 16) -> float:
    """Requests a second, with every connection kept busy."""
    request, answered = _request(path, key), 0
    with ExitStack() as stack:
        ready = stack.enter_context(selectors.DefaultSelector())
        for _ in range(connections):
            link = stack.enter_context(_connect(port))
            ready.register(link, selectors.EVENT_READ, link)
            link.sendall(request)
        began = time.perf_counter()
        while (elapsed := time.perf_counter() - began) < seconds:
            for entry, _ in ready.select():
                _read_answer(entry.data)
                entry.data.sendall(request)
                answered += 1
    return answered / elapsed


def latencies(port: int, path: str, key: str, rate: float, done: Callable[[], bool]) -> list[float]:
    """Latencies at a steady rate. A stall counts against every request that fell due during it."""
    request, found = _request(path, key), []
    with _connect(port) as link:
        due = time.perf_counter()
        while not done():
            due += 1 / rate
            began = due
            if (early := due - time.perf_counter()) > 0:
                time.sleep(early)
                due = began = time.perf_counter()
            link.sendall(request)
            _read_answer(link)
            found.append(time.perf_counter() - began)
    return found
