"""The store's steps, taken one at a time with no service running."""

import asyncio
import io

import orjson

from equator_worker.store import layout
from equator_worker.store.attempts import Attempts, Ending
from equator_worker.store.connection import connect, connect_async
from equator_worker.store.jobs import Jobs, Submission
from equator_worker.store.rosters import Rosters, Slot
from tests.service_games import tiny

OWNER = "local"
ENTRY = b'{"order":["",0],"teams":[],"draws":[{"at":"","items":[0],"units":[1],"teams":[]}]}'


def api(url, work, kind=Jobs):
    async def run():
        async with connect_async(url) as redis:
            return await work(kind(redis))

    return asyncio.run(run())


def submit(url):
    job = Submission("network", "Zürich", "{}", "{}", 30.0, "tiny", 9, "print")
    body = io.BytesIO(layout.pack(orjson.dumps(tiny())))
    return api(url, lambda jobs: jobs.submit(OWNER, job, body, None, 100)).id


def worker(url):
    return Attempts(connect(url), "by:hand", {"birth": "2027-01-04T00:00:00.000000Z"})


def succeed(url, job_id):
    worker(url).claim(job_id)
    return worker(url).settle(job_id, Ending.succeed(b"{}", b"{}", layout.pack(b"{}"), 0))


def keep(url, job_id, date):
    return api(url, lambda rosters: rosters.add(job_id, {Slot(date, "day"): ENTRY}, 9), Rosters)


def statuses(url):
    """Each job that a listing by status shows."""

    async def listed(jobs):
        every = ("queued", "running", "succeeded", "failed", "cancelled")
        return {r.id: s for s in every for r in (await jobs.page(OWNER, s, None, 100))[0]}

    return api(url, listed)


def contents(server):
    return {key: server.admin.dump(key) for key in server.admin.keys("*")}
