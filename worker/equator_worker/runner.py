"""The RQ worker: take ids off the lanes, and see each job through one try.

RQ's own work loop takes minutes to find a dead worker, can then run a job twice, and stops when
the store is full. So the store's script keeps RQ's registries and heartbeats, and acts on them.
"""

import os
import random
import secrets
import socket
import time
from contextlib import suppress
from datetime import UTC, datetime

from redis import RedisError
from redis.exceptions import NoPermissionError
from rq import Queue
from rq.exceptions import DequeueTimeout
from rq.job import Job
from rq.serializers import JSONSerializer
from rq.worker import BaseWorker

from equator_worker import logs, processes
from equator_worker.attempt import BEAT, Attempt
from equator_worker.horse import Horse
from equator_worker.settings import Settings
from equator_worker.slots import LongSlots
from equator_worker.store import permissions
from equator_worker.store.attempts import HANDED_BACK, TOO_SLOW, Attempts, Claim, Ending
from equator_worker.store.connection import connect
from equator_worker.store.layout import LANES, LONG, SMALL, TINY, queue_name

# A job that has had this much processor time is a long one, whatever its size.
QUICK_SECONDS = 2.0


class Runner(BaseWorker):
    def __init__(self, settings: Settings, slots: LongSlots, threads: int) -> None:
        super().__init__(
            [queue_name(lane) for lane in LANES],
            name=f"{socket.gethostname()}:{secrets.token_hex(8)}",
            connection=connect(settings.redis_url),
            serializer=JSONSerializer,
            prepare_for_work=False,
        )
        self._lanes = dict(zip(LANES, self.queues, strict=True))
        self._settings, self._slots, self._threads = settings, slots, threads
        self.hostname, self.pid = socket.gethostname(), os.getpid()
        self.birth_date = self.last_heartbeat = datetime.now(UTC)
        self._store = Attempts(self.connection, self.name, self.serialize())
        self._leaving = processes.StopSignal()
        self._horse = Horse(threads)
        self._next_tick = 0.0
        self._connected = True

    @property
    def connection_timeout(self) -> int:
        """Keep RQ from lengthening the connection's own timeout."""
        return 0

    def run(self) -> None:
        """Work until a signal says to leave, outliving any outage of the store."""
        while not self._leaving:
            try:
                self._tick()
                if delivery := self._dequeue():
                    self.execute_job(*delivery)
            except RedisError as error:
                self._note_outage(error)
                time.sleep(0.25)
        self._horse.bury()
        with suppress(RedisError):
            self._store.sign_off()

    def _dequeue(self) -> tuple[Job, Queue] | None:
        # Only while slots remain may anything go ahead of the tiny games.
        lanes = (
            [LONG, *random.sample([TINY, SMALL], 2)] if self._slots.any_free() else [TINY, SMALL]
        )
        try:
            return Queue.dequeue_any(
                [self._lanes[lane] for lane in lanes], 1, self.connection, serializer=JSONSerializer
            )
        except DequeueTimeout:
            return None

    def execute_job(self, job: Job, queue: Queue) -> None:
        """Only the id is used: nothing in the store chooses what code runs."""
        try:
            if self._leaving or (queue is self._lanes[LONG] and not self._slots.take()):
                self._store.put_back(job.id)
            elif claim := self._store.claim(job.id):
                self._attempt(job.id, claim)
        finally:
            self._slots.release()

    def _attempt(self, job_id: str, claim: Claim) -> None:
        if not self._horse.alive:
            self._replace_horse()
        horse, began = self._horse, time.monotonic()
        attempt = Attempt(job_id, self._store, horse, self._settings)
        long_after = horse.busy_seconds + QUICK_SECONDS
        logs.event("job_started", job=job_id, horse=horse.pid)

        def interruption() -> Ending | None:
            with suppress(RedisError):
                self._tick()
            if attempt.stopping:
                return None
            if self._leaving:
                return HANDED_BACK
            return TOO_SLOW if horse.busy_seconds > long_after and not self._slots.take() else None

        ending = attempt.run(claim, interruption)
        seconds = time.monotonic() - began
        if not attempt.horse_is_idle:
            horse.kill()
        status = self._settle(job_id, ending)
        logs.event(
            "job_left", job=job_id, status=status, cause=ending.cause, seconds=round(seconds, 3)
        )
        # A fresh horse gives back the memory that a big or failed job left behind.
        if not attempt.horse_is_idle or seconds > QUICK_SECONDS:
            self._replace_horse()

    def _settle(self, job_id: str, ending: Ending) -> str:
        """Keep the outcome until the store takes it. If we must leave first, the lease runs out."""
        while True:
            try:
                return self._store.settle(job_id, ending)
            except RedisError as error:
                self._note_outage(error)
                if self._leaving:
                    return "lost"
                time.sleep(BEAT)

    def _replace_horse(self) -> None:
        self._horse.bury()
        self._horse = Horse(self._threads)

    def _tick(self) -> None:
        if time.monotonic() < self._next_tick:
            return
        for job_id in self._store.tick():
            logs.warning("job_taken_back", job=job_id)
        self._next_tick = time.monotonic() + 1
        if not self._connected:
            self._connected = True
            logs.event("store_back")

    def _note_outage(self, error: RedisError) -> None:
        if self._connected:
            self._connected = False
            denied = isinstance(error, NoPermissionError) and {"advice": permissions.explain(error)}
            logs.warning("store_away", exception=type(error).__name__, **denied or {})
