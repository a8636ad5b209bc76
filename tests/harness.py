"""Real processes for tests and benchmarks: the service, extra workers, and Debian's Redis."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil
import redis

from equator_app.launch.embedded import url_of

EQUATOR = [sys.executable, "-P", "-m", "equator_app.cli"]
FINAL = ("succeeded", "failed", "cancelled")
# The first start on a machine compiles the solver.
STARTUP_SECONDS = 220


def until(condition, seconds=30, what=None):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s for {what or condition}"
        time.sleep(0.02)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def environment(**settings):
    inherited = {name: text for name, text in os.environ.items() if not name.startswith("EQUATOR_")}
    return inherited | {f"EQUATOR_{name.upper()}": str(value) for name, value in settings.items()}


def equator(*arguments, **settings):
    """Run a command that is expected to end by itself."""
    command = [*EQUATOR, *map(str, arguments)]
    return subprocess.run(
        command, env=environment(**settings), capture_output=True, text=True, timeout=90
    )


def alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def kill(*processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


class Program:
    """A process, with its output in a file, that is ended along with all of its children."""

    def __init__(self, folder, command, **settings):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self._command, self.settings = command, settings
        self._output = self.folder / "output.log"
        self._start_of_output = 0

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.stop()
            raise

    def __exit__(self, *_):
        self.stop()

    def start(self):
        with self._output.open("ab") as output:
            self._start_of_output = output.tell()
            self.process = psutil.Popen(
                self._command,
                cwd=self.folder,
                env=environment(**self.settings),
                stdout=output,
                stderr=output,
                process_group=0,
            )
        return self

    def stop(self, sig=signal.SIGTERM):
        """Signal the process, and return its exit code."""
        family = self.family()
        try:
            if self.process.poll() is None:
                self.process.send_signal(sig)
            return self.process.wait(20)
        finally:
            kill(*family)

    def family(self):
        """The process and all of its descendants."""
        try:
            return [self.process, *self.process.children(recursive=True)]
        except psutil.NoSuchProcess:
            return []

    @property
    def output(self):
        return self._output.read_bytes()[self._start_of_output :].decode()

    def printed(self, pattern, seconds=STARTUP_SECONDS):
        def found():
            assert self.process.poll() is None, f"exited early:\n{self.output}"
            return re.search(pattern, self.output)

        return until(found, seconds, pattern)

    def events(self, name, **fields):
        """The log's entries of one kind, oldest first."""
        lines = (json.loads(line) for line in re.findall(r"^\{.*\}$", self.output, re.MULTILINE))
        return [e for e in lines if e["event"] == name and fields.items() <= e.items()]

    def horse(self, job, attempt=1):
        """The process that solves a job, on its given start here."""
        starts = until(lambda: self.events("job_started", job=job["id"])[attempt - 1 :])
        return psutil.Process(starts[0]["horse"])


class Worker(Program):
    def __init__(self, folder, redis_url, *flags, **settings):
        super().__init__(folder, [*EQUATOR, "worker", *flags], redis_url=redis_url, **settings)

    def start(self):
        super().start().printed("workers_ready")
        return self


class Service(Program):
    """`equator serve` on a free port. Each keyword sets the EQUATOR_* variable of that name."""

    def __init__(self, folder, *flags, workers=1, program=EQUATOR, **settings):
        settings = {"port": 0, "data_dir": Path(folder) / "data", "workers": workers, **settings}
        super().__init__(folder, [*program, "serve", *flags], **{"log_level": "info", **settings})
        self._clients = []

    def start(self):
        self.url = super().start().printed(r"listening on (\S+)")[1]
        self.http = self.client(str(self.settings.get("api_keys", "")).split(",")[0])
        if self.settings["workers"]:
            self.printed("workers_ready")
            until(lambda: self.http.get("/readyz").is_success, what="a worker")
        return self

    def stop(self, sig=signal.SIGTERM):
        try:
            return super().stop(sig)
        finally:
            while self._clients:
                self._clients.pop().close()

    def client(self, key=None):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        client = httpx.Client(base_url=self.url, headers=headers, timeout=120, trust_env=False)
        self._clients.append(client)
        return client

    def child(self, role):
        """The latest api, workers or store process."""
        return psutil.Process(self.events("child_started", role=role)[-1]["child"])

    @property
    def redis_url(self):
        return self.settings.get("redis_url") or url_of(Path(self.settings["data_dir"]))

    def store(self):
        return redis.Redis.from_url(self.redis_url)

    def submit(self, body):
        response = self.http.post("/v1/jobs", json=body)
        assert response.status_code == 202, response.text
        return response.json()

    def job(self, job, wait=0):
        response = self.http.get(f"/v1/jobs/{job['id']}", params={"wait": wait})
        assert response.status_code == 200, response.text
        return response.json()

    def ended(self, job):
        job = self.job(job, wait=90)
        assert job["status"] in FINAL, job
        return job

    def solve(self, body):
        job = self.ended(self.submit(body))
        assert job["status"] == "succeeded", job
        return job


class RedisServer(Program):
    """The system's redis-server on loopback, durable and with a password."""

    password = "s3cret-of-the-store"

    def __init__(self, folder):
        self.port = free_port()
        self.url = f"redis://:{self.password}@127.0.0.1:{self.port}/0"
        options = f"--bind 127.0.0.1 --port {self.port} --appendonly yes --appendfsync always"
        options += f" --requirepass {self.password} --masterauth {self.password}"
        options += " --repl-diskless-sync-delay 0"
        super().__init__(folder, ["redis-server", *options.split(), "--save", ""])
        self.admin = redis.Redis.from_url(self.url)

    def follow(self, primary):
        """Become a replica, and catch up."""
        self.admin.replicaof("127.0.0.1", primary.port)
        until(lambda: self.admin.info("replication")["master_link_status"] == "up")

    def user(self, rule, port=None):
        """The URL of a user who has only the rule's permissions."""
        self.admin.execute_command(
            "ACL", "SETUSER", "equator", "reset", "on", ">word", *rule.split()
        )
        return f"redis://equator:word@127.0.0.1:{port or self.port}/0"

    def start(self):
        super().start().printed("Ready to accept connections")
        return self
