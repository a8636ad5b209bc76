"""Nothing here connects: a URL that was wrongly let through could name any server."""

import pytest

from equator_worker.settings import SetupError
from equator_worker.store.address import parse


@pytest.mark.parametrize("scheme", ["redis", "rediss", "redis+sentinel", "unix"])
@pytest.mark.parametrize("user", ["", "ann"])
@pytest.mark.parametrize("start", ["/", "#", "?", "123/", "123#", "123?", "1?db=", "a/", "["])
def test_a_password_that_would_select_another_server_is_refused_unseen(scheme, user, start):
    server = "/run/redis.sock" if scheme == "unix" else "store:6380/1"
    with pytest.raises(SetupError, match="percent-encoded") as refusal:
        parse(f"{scheme}://{user}:{start}hunter2@{server}")
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(
    ("rest", "naming"),
    [
        ("store/db1", "number alone"),
        ("store/1/2", "number alone"),
        ("store/-1", "number alone"),
        ("store/1?db=2", "two databases"),
        ("store?db=one", "db a value"),
        ("store?db=1&db=2", "twice"),
        ("store?timeout=5", "'timeout'"),
        ("store?decode_responses=True", "'decode_responses'"),
        ("store?socket_timeout=nan", "socket_timeout"),
        ("store?socket_timeout=0", "socket_timeout"),
        ("store?protocol=4", "protocol"),
        ("store?ssl_cert_reqs=none", "'ssl_cert_reqs'"),
        ("store?password=a&hunter2", "an option that"),
        ("store:port", "must look like"),
        ("store:70000", "must look like"),
        ("store..example", "must look like"),
        ("one,two", "must look like"),
        (":6379", "must look like"),
    ],
)
def test_a_part_that_would_be_misread_is_named(rest, naming):
    with pytest.raises(SetupError, match=naming) as refusal:
        parse(f"redis://:hunter2@{rest}")
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(
    ("url", "options"),
    [
        ("redis://store", {"host": "store", "port": 6379}),
        (
            "redis://ann:%2F1%23@x@[::1]:6380/3\n",
            {"host": "::1", "port": 6380, "db": 3, "username": "ann", "password": "/1#@x"},
        ),
        (
            "rediss://store/?ssl_cert_reqs=none&socket_timeout=5&password=a@b",
            {"host": "store", "port": 6379, "ssl_cert_reqs": "none"}
            | {"socket_timeout": 5, "password": "a@b"},
        ),
        (
            "unix://:word@/run/a%20b.sock?db=2",
            {"path": "/run/a b.sock", "db": 2, "password": "word"},
        ),
    ],
)
def test_a_sound_url_gives_its_server(url, options):
    assert parse(url).options == options


def test_a_sentinel_url_keeps_the_two_passwords_apart():
    address = parse("redis+sentinel://:ours@one,two:5000/main/2?sentinel_password=theirs")
    assert (address.sentinels, address.service) == ((("one", 26379), ("two", 5000)), "main")
    assert address.options == {"password": "ours", "db": 2}
    assert address.sentinel_options == {"password": "theirs"}
