import gzip
import json
import os
import random

import pytest

from equator_app.api.schemas import job_json
from equator_worker.settings import SetupError
from equator_worker.store import backup, layout
from tests.worker.store.by_hand import OWNER, api, keep, statuses, submit, succeed, worker
from tests.worker.store.relay import Relay


@pytest.fixture
def solved(empty_redis):
    """The id of a solved job, in a store that also has one running and one waiting."""
    first, second, _ = (submit(empty_redis.url) for _ in range(3))
    succeed(empty_redis.url, first)
    worker(empty_redis.url).claim(second)
    return first


def lines(path):
    return [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]


def test_only_a_roster_moves_the_store_and_its_backups_past_format_1(empty_redis, solved, tmp_path):
    def formats():
        backup.save(empty_redis.url, tmp_path / "backup")
        header = lines(tmp_path / "backup")[0]
        return int(empty_redis.admin.get(layout.FORMAT_KEY)), header["equator_backup"]

    assert formats() == (1, 1)
    keep(empty_redis.url, solved, "2027-01-04")
    assert formats() == (2, 2)
    empty_redis.admin.flushall()
    backup.load(empty_redis.url, tmp_path / "backup")
    assert formats() == (2, 2)


def test_a_restore_adds_missing_roster_entries_and_replaces_none(empty_redis, solved, tmp_path):
    store, key = empty_redis.admin, layout.roster_key(solved)
    for date in ("2027-01-04", "2027-01-05"):
        keep(empty_redis.url, solved, date)
    backup.save(empty_redis.url, tmp_path / "backup")
    roster = store.hgetall(key) | {b"2027-01-04 day": b"redrawn since"}
    store.delete(key)
    store.hset(key, "2027-01-04 day", "redrawn since")
    assert backup.load(empty_redis.url, tmp_path / "backup") == (0, 3)
    assert store.hgetall(key) == roster


def test_a_roster_is_never_restored_onto_another_strategy(empty_redis, solved, tmp_path):
    keep(empty_redis.url, solved, "2027-01-04")
    backup.save(empty_redis.url, tmp_path / "backup")
    empty_redis.admin.delete(layout.roster_key(solved))
    empty_redis.admin.set(layout.strategy_key(solved), layout.pack(b'{"solved": "again"}'))
    with pytest.raises(SetupError, match=f"{solved}.*delete the job"):
        backup.load(empty_redis.url, tmp_path / "backup")
    assert not empty_redis.admin.exists(layout.roster_key(solved))


def test_a_full_store_is_backed_up_by_a_user_who_may_only_read(empty_redis, solved, tmp_path):
    empty_redis.admin.config_set("maxmemory", 1)
    assert backup.save(empty_redis.user("%R~equator:* +@read"), tmp_path / "backup") == 3


def test_a_restore_counts_truly_when_replies_are_lost(empty_redis, solved, tmp_path):
    keep(empty_redis.url, solved, "2027-01-04")
    backup.save(empty_redis.url, tmp_path / "backup")
    empty_redis.admin.flushall()
    with Relay(empty_redis) as relay:
        relay.lose_reply_to("mend", "restore", "add_entries")
        assert backup.load(empty_redis.user("~* &* +@all", relay.port), tmp_path / "backup") == (
            3,
            0,
        )
        assert relay.all_lost
    assert sorted(statuses(empty_redis.url).values()) == ["queued", "queued", "succeeded"]


def test_a_backup_of_a_later_format_says_to_upgrade(empty_redis, tmp_path):
    (tmp_path / "backup").write_bytes(gzip.compress(b'{"equator_backup":3}\n'))
    with pytest.raises(SetupError, match="upgrade"):
        backup.load(empty_redis.url, tmp_path / "backup")


ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 150))
ODD = [
    None,
    "",
    "x",
    "-1",
    "1e999",
    "9" * 30,
    "running",
    "failed",
    "{",
    "AAAA",
    7,
    [],
    {},
    "\ud800",
]


def spoiled(path, draw):
    """The backup with one fault: in its bytes, in its text, or in a field."""
    packed, documents = path.read_bytes(), lines(path)
    kind = draw.random()
    if kind < 0.3:
        data = packed if kind < 0.1 else gzip.decompress(packed)
        at = draw.randrange(len(data))
        data = data[:at] + draw.choice([b"", draw.randbytes(1) + data[at + 1 :], data[at + 9 :]])
        return data if kind < 0.1 else gzip.compress(data)
    fields = draw.choice(documents)
    fields = draw.choice(
        [fields, *[part for part in fields.values() if isinstance(part, dict)] * 3]
    )
    name = draw.choice([*fields, "finished", "started", "worker", "roster"])
    if draw.random() < 0.2:
        fields.pop(name, None)
    else:
        fields[name] = draw.choice(ODD)
    return gzip.compress("".join(json.dumps(line) + "\n" for line in documents).encode())


def test_a_spoiled_backup_is_refused_whole_or_gives_jobs_that_work(empty_redis, solved, tmp_path):
    url, sound, damaged = empty_redis.url, tmp_path / "sound", tmp_path / "damaged"
    keep(url, solved, "2027-01-04")
    backup.save(url, sound)
    refusals = 0
    for seed in range(ROUNDS):
        empty_redis.admin.flushall()
        damaged.write_bytes(spoiled(sound, random.Random(seed)))
        try:
            backup.load(url, damaged)
        except SetupError:
            refusals += 1
            assert empty_redis.admin.keys() == [], seed
            continue
        for record in api(url, lambda jobs: jobs.page(OWNER, None, None, 9))[0]:
            assert job_json(record)["id"] == record.id
            assert record.ended or succeed(url, record.id) == "succeeded", seed
            api(url, lambda jobs, job=record.id: jobs.delete(OWNER, job))
    assert 0 < refusals < ROUNDS
