"""The embedded store's start, on a log that a power cut or a bad disk has left."""

import shlex
import subprocess
from types import SimpleNamespace

import pytest

from equator_app.launch import journal
from equator_app.launch.embedded import EmbeddedStore
from equator_app.launch.supervisor import running
from equator_worker.settings import Settings, SetupError
from tests.harness import until
from tests.worker.store.by_hand import statuses, submit


@pytest.fixture
def stopped(tmp_path):
    """A store that held two jobs, and where the first one's write ends in its log."""
    store = EmbeddedStore(tmp_path, Settings())
    with running(store):
        [log] = tmp_path.glob("store/*/*.incr.aof")
        first = submit(store.url)
        middle = log.stat().st_size
        second = submit(store.url)
    return SimpleNamespace(store=store, log=log, middle=middle, jobs=[first, second])


def jobs_at_start(store):
    with running(store):
        return set(statuses(store.url))


@pytest.mark.parametrize(("short", "zeros"), [(0, 4096), (200, 0), (200, 4096), (14, 0), (1, 1)])
def test_a_torn_tail_is_copied_cut_and_logged(stopped, caplog, short, zeros):
    sound = stopped.log.read_bytes()
    torn = sound[: len(sound) - short] + bytes(zeros)
    stopped.log.write_bytes(torn)
    assert jobs_at_start(stopped.store) == set(stopped.jobs[: 1 if short else 2])
    [cut] = [record.fields for record in caplog.records if record.msg == "store_log_cut"]
    assert cut["copy"].read_bytes() == torn
    assert cut["cut"] == len(torn) - (stopped.middle if short else len(sound))


def test_a_write_torn_at_any_byte_is_cut_back_to_the_one_before(stopped):
    sound = stopped.log.read_bytes()
    for end in range(stopped.middle + 1, len(sound), 23):
        stopped.log.write_bytes(sound[:end] + bytes(end % 3 * 100))
        assert journal.cut_torn_tail(stopped.log.parents[1])
        assert stopped.log.read_bytes() == sound[: stopped.middle]


def test_a_store_that_dies_while_writing_is_repaired_before_its_restart(stopped):
    with running(stopped.store) as server:
        server.stop([server], 10)
        stopped.log.write_bytes(stopped.log.read_bytes() + b"*3\r\n$3\r\nSE")
        until(lambda: server.revive() or stopped.store.answers())
        assert set(statuses(stopped.store.url)) == set(stopped.jobs)


@pytest.mark.parametrize("damage", [b"\0\0\0\0\0\0\0\0", b"$99999\r\n"])
def test_damage_in_the_middle_is_refused_and_the_advice_works(stopped, damage):
    sound = stopped.log.read_bytes()
    at = sound.index(b"$44\r\nequator:job:", stopped.middle)
    damaged = sound[:at] + damage + sound[at + len(damage) :]
    stopped.log.write_bytes(damaged)
    with pytest.raises(SetupError, match=r"in the middle.*equator restore") as refusal:
        jobs_at_start(stopped.store)
    assert stopped.log.read_bytes() == damaged
    subprocess.run(shlex.split(str(refusal.value).split("`")[3]), check=True)
    assert jobs_at_start(stopped.store) == {stopped.jobs[0]}


def test_a_damaged_snapshot_is_refused_with_advice(stopped):
    [snapshot] = stopped.log.parent.glob("*.base.*")
    snapshot.write_bytes(snapshot.read_bytes()[:20])
    with pytest.raises(SetupError, match=r"server\.log.*equator restore"):
        jobs_at_start(stopped.store)
