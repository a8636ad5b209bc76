"""What the store's user must be allowed. lua/permissions.lua checks it before every change."""

from redis.exceptions import NoPermissionError

from equator_worker.store.layout import CHANNEL, PREFIX, TINY, queue_name

# Each command that takes a key, with the fewest arguments that may follow the key.
_COMMANDS = (
    "BLPOP 1, DEL, EXISTS, EXPIRE 1, GET, HDEL f, HEXISTS f, HGET f, HGETALL, HINCRBY f 1, "
    "HINCRBYFLOAT f 1, HKEYS, HLEN, HMGET f, HSET f v, HSTRLEN f, LINDEX 0, LLEN, LPOS v, "
    "LPUSH v, LRANGE 0 0, LREM 0 v, PERSIST, RPUSH v, SADD v, SCARD, SET v, SETNX v, "
    "SISMEMBER v, SMEMBERS, SREM v, UNLINK, ZADD 0 v, ZCARD, ZRANGE 0 0, ZREM v, ZSCORE v"
)
_ID, _QUEUE = "0" * 32, queue_name(TINY)
# One key of each kind.
_KEYS = {
    PREFIX: f"job:{_ID} job:{_ID}:body job:{_ID}:strategy job:{_ID}:roster owner:{_ID}:all "
    f"job:{_ID}:handover idempotency:{_ID} waiting:{TINY} format finished clock metrics leases",
    "rq:": f"queues queue:{_QUEUE} wip:{_QUEUE} finished:{_QUEUE} failed:{_QUEUE} "
    f"canceled:{_QUEUE} workers workers:{_QUEUE} worker:{_ID} execution:{_ID}:0 "
    f"executions:{_ID} job:{_ID}",
}

COMMANDS = [command.split() for command in _COMMANDS.split(", ")]
KEYS = [(f"~{start}*", start + key) for start, keys in _KEYS.items() for key in keys.split()]
OTHERS = [
    (f"&{CHANNEL} +publish", "PUBLISH", CHANNEL, "v"),
    (f"&{CHANNEL} +subscribe", "SUBSCRIBE", CHANNEL),
    ("+scan", "SCAN", "0"),
    ("+time", "TIME"),
]
LACKS = "the Redis user lacks these permissions: "


def explain(error: NoPermissionError) -> str:
    """A denial in an operator's words. Redis's own name a user, a command or a key at most."""
    if (text := str(error)).startswith(LACKS):
        return LACKS + " ".join(dict.fromkeys(text.removeprefix(LACKS).split()))
    return f"the Redis user lacks a permission: {text}"
