import pytest
from redis.exceptions import NoPermissionError

from equator_worker.settings import SetupError
from equator_worker.store import layout
from equator_worker.store.attempts import CANCELLED
from equator_worker.store.readiness import prepare
from tests.manual import least_rule
from tests.worker.store import by_hand
from tests.worker.store.by_hand import OWNER, api, contents, statuses, submit, succeed, worker


@pytest.mark.parametrize(
    ("rule", "missing"),
    [
        ("~* +@all", "&equator:changes +publish +subscribe"),
        ("~equator:* &* +@all", "~rq:*"),
        ("~rq:* &* +@all", "~equator:*"),
        ("~other:* &* +@all", "~equator:* ~rq:*"),
        ("~equator:* %R~rq:* &* +@all", "~rq:*"),
        ("~equator:job:* ~rq:* &* +@all", "~equator:*"),
        ("~* &* +@all -zadd -lpos", "+lpos +zadd"),
    ],
)
def test_the_start_names_what_a_user_lacks(empty_redis, rule, missing):
    with pytest.raises(SetupError) as refusal:
        prepare(empty_redis.user(rule))
    assert str(refusal.value).endswith(f"permissions: {missing}")


def test_a_user_who_is_denied_dangerous_commands_will_do(empty_redis):
    url = empty_redis.user("~* &* +@all -@dangerous")
    prepare(url)
    assert succeed(url, submit(url)) == "succeeded"
    assert api(url, lambda jobs: jobs.memory()) is None


def test_every_part_of_the_documented_rule_is_needed_and_is_named(empty_redis):
    parts = least_rule().split()
    prepare(empty_redis.user(" ".join(parts)))
    for part in set(parts) - {"-@all"}:
        empty_redis.admin.script_flush()
        with pytest.raises(SetupError) as refusal:
            prepare(empty_redis.user(" ".join(other for other in parts if other != part)))
        assert part.lstrip("+") in str(refusal.value)


@pytest.mark.parametrize(
    "rule", ["~* +@all", "~equator:* &* +@all", "~* &* +@all -hincrby", "~* &* +@all -unlink"]
)
def test_a_permission_withdrawn_later_leaves_no_step_half_done(empty_redis, rule):
    url = empty_redis.user(least_rule())
    waiting, running, solved = (submit(url) for _ in range(3))
    worker(url).claim(running)
    succeed(url, solved)
    before = contents(empty_redis)
    empty_redis.user(rule)
    for step in (
        lambda: submit(url),
        lambda: worker(url).tick(),
        lambda: worker(url).claim(waiting),
        lambda: worker(url).settle(running, CANCELLED),
        lambda: by_hand.keep(url, solved, "2027-01-04"),
        lambda: api(url, lambda jobs: jobs.stop(OWNER, waiting)),
        lambda: api(url, lambda jobs: jobs.delete(OWNER, solved)),
        lambda: api(url, lambda jobs: jobs.census()),
    ):
        with pytest.raises(NoPermissionError):
            step()
    assert contents(empty_redis) == before
    empty_redis.user(least_rule())
    assert [succeed(url, job) for job in (waiting, running)] == ["succeeded"] * 2


def test_jobs_that_the_first_release_left_half_written_are_mended(empty_redis):
    url, store = empty_redis.url, empty_redis.admin
    whole, dropped, unfinished, bodiless, unlisted = (submit(url) for _ in range(5))
    succeed(url, unlisted)
    store.zrem("equator:owner:local:succeeded", unlisted)
    for job in (dropped, unfinished, bodiless):
        store.zrem("equator:owner:local:queued", job)
        store.srem("equator:waiting:tiny", job)
        store.lrem("rq:queue:equator-tiny", 0, job)
    store.hdel(layout.job_key(unfinished), "status", "queued")
    store.delete(f"rq:job:{unfinished}", layout.body_key(bodiless))

    prepare(url)
    waiting = [whole, dropped, unfinished]
    ended = {unlisted: "succeeded", bodiless: "failed"}
    assert statuses(url) == dict.fromkeys(waiting, "queued") | ended
    assert sorted(store.lrange("rq:queue:equator-tiny", 0, -1)) == sorted(map(str.encode, waiting))
    written = store.info()["aof_current_size"]
    prepare(url)
    assert store.info()["aof_current_size"] == written
