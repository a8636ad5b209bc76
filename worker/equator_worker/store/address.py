"""A store's URL, read strictly: redis-py makes some server of any text, often the wrong one.

No message here quotes the URL, since any part of a malformed one may be part of its password.
"""

import math
import re
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import SplitResult, parse_qsl, unquote, urlsplit

from redis.connection import URL_QUERY_ARGUMENT_PARSERS

from equator_worker.settings import SetupError

_FORMS = (
    "must look like redis://:PASSWORD@HOST:6379/0, rediss://..., unix:///PATH or "
    "redis+sentinel://:PASSWORD@HOST:26379,HOST:26379/NAME/0, with any /, ?, # or [ in the "
    "password percent-encoded"
)
_SCHEMES = "redis", "rediss", "unix", "redis+sentinel", "rediss+sentinel"
_POSITIVE = "socket_timeout", "socket_connect_timeout", "socket_read_size", "max_connections"
_OPTIONS = (
    *("db", "username", "password", "client_name", "protocol"),
    *("health_check_interval", "retry_on_timeout", *_POSITIVE),
)
_TLS_OPTIONS = (
    *("ssl_ca_certs", "ssl_ca_path", "ssl_ca_data", "ssl_certfile", "ssl_keyfile", "ssl_password"),
    *("ssl_cert_reqs", "ssl_check_hostname", "ssl_ciphers", "ssl_min_version"),
    *("ssl_include_verify_flags", "ssl_exclude_verify_flags"),
)
_SENTINEL_OPTIONS = "sentinel_username", "sentinel_password"


@dataclass(frozen=True)
class Address:
    """`options` are a connection's. With sentinels, they lack the host and port."""

    transport: str
    options: dict[str, Any] = field(repr=False)
    sentinels: tuple[tuple[str, int], ...] = ()
    service: str = ""
    sentinel_options: dict[str, Any] = field(default_factory=dict, repr=False)


def parse(url: str) -> Address:
    try:
        parts = urlsplit(url.strip())
    except ValueError:
        raise _fault(_FORMS) from None
    transport, _, watched = parts.scheme.partition("+")
    # A password's first /, ? or # ends the server's name, and leaves its @ in what follows.
    stray = re.sub(r"(?:^|&)\w*(?:password|username)=[^&]*", "", parts.query)
    stray += "" if transport == "unix" else parts.path
    if parts.scheme not in _SCHEMES or "://" not in url or "#" in url or "@" in stray:
        raise _fault(_FORMS)
    options = _options(parts, transport, bool(watched))
    servers = parts.netloc.rpartition("@")[2]
    if transport == "unix":
        if servers or not parts.path.strip("/"):
            raise _fault(_FORMS)
        return Address(transport, options | {"path": unquote(parts.path)})
    path = parts.path.strip("/")
    if not watched:
        host, port = _server(servers, 6379)
        return Address(transport, _with_database(options, path) | {"host": host, "port": port})
    service, _, database = path.partition("/")
    if not service:
        raise _fault("must name the primary that the sentinels watch, as in HOST:26379/NAME")
    theirs = {
        name.removeprefix("sentinel_"): options.pop(name)
        for name in _SENTINEL_OPTIONS
        if name in options
    }
    theirs |= {name: value for name, value in options.items() if name in _TLS_OPTIONS}
    sentinels = tuple(_server(server, 26379) for server in servers.split(","))
    return Address(
        transport, _with_database(options, database), sentinels, unquote(service), theirs
    )


def _fault(what: str) -> SetupError:
    return SetupError(f"the Redis URL {what}")


def _server(text: str, default_port: int) -> tuple[str, int]:
    try:
        parts = urlsplit(f"//{text}")
        host, port = unquote(parts.hostname or ""), parts.port
        host.encode("idna")
    except ValueError:
        raise _fault(_FORMS) from None
    if not host or "," in host or port == 0 or text.endswith(":"):
        raise _fault(_FORMS)
    return host, port or default_port


def _with_database(options: dict[str, Any], path: str) -> dict[str, Any]:
    if not re.fullmatch("[0-9]{0,9}", path):
        raise _fault("must give its database as a number alone, as in HOST:6379/1")
    if path and options.setdefault("db", int(path)) != int(path):
        raise _fault("names two databases, one in its path and one as ?db=")
    return options


def _options(parts: SplitResult, transport: str, watched: bool) -> dict[str, Any]:
    known = [*_OPTIONS, *(() if transport == "unix" else ["socket_keepalive"])]
    known += [*(_TLS_OPTIONS * (transport == "rediss")), *(_SENTINEL_OPTIONS * watched)]
    options: dict[str, Any] = {}
    for name, text in parse_qsl(parts.query, keep_blank_values=True):
        if name not in known:
            # After ?password= an unknown name may be the rest of a password that holds an &.
            which = "an option" if "password" in parts.query else f"an option, {name[:40]!r},"
            raise _fault(f"has {which} that is not among {', '.join(known)}")
        if name in options:
            raise _fault(f"gives {name} twice")
        if text:
            options[name] = _value(name, text)
    credentials = {"username": parts.username, "password": parts.password}
    return options | {name: unquote(text) for name, text in credentials.items() if text}


def _value(name: str, text: str) -> Any:
    parsers: Any = {**URL_QUERY_ARGUMENT_PARSERS, "protocol": {"2": 2, "3": 3}.__getitem__}
    try:
        value = parsers.get(name, str)(text)
        if isinstance(value, int | float) and not 0 <= value < math.pow(2, 31):
            raise ValueError
        if name in _POSITIVE and not value:
            raise ValueError
        if name == "ssl_cert_reqs" and value not in ("none", "optional", "required"):
            raise ValueError
    except (ValueError, KeyError, TypeError):
        raise _fault(f"gives {name} a value that it cannot take") from None
    return value
