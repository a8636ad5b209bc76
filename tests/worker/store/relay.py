"""One address in front of a Redis, as a managed service has: it can move, and lose replies."""

import socket
import threading
from contextlib import suppress


class Relay:
    def __init__(self, target):
        self.target = target
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self._doomed = set()
        self._sockets = [self._listener]

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        _close(*self._sockets)

    def lose_reply_to(self, *steps):
        """For each of the script's steps, once: pass it on, and hang up in place of its reply."""
        self._doomed |= {b"\r\n%b\r\n" % step.encode() for step in steps}

    @property
    def all_lost(self):
        return not self._doomed

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                self._sockets.append(client)
                threading.Thread(target=self._serve, args=[client], daemon=True).start()

    def _serve(self, client):
        asked = set()

        def answers():
            with suppress(OSError):
                while data := server.recv(1 << 16):
                    lost = asked & self._doomed
                    asked.clear()
                    if lost and not data.startswith(b"-NOSCRIPT"):
                        self._doomed -= lost
                        break
                    client.sendall(data)
            _close(client, server)

        with suppress(OSError), socket.create_connection(("127.0.0.1", self.target.port)) as server:
            for end in (client, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            threading.Thread(target=answers, daemon=True).start()
            while data := client.recv(1 << 16):
                asked.update(step for step in set(self._doomed) if step in data)
                server.sendall(data)
            _close(server)
        _close(client)


def _close(*sockets):
    for end in sockets:
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
        end.close()
