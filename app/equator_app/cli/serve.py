"""The commands that run the service and look after its data."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from equator_worker.settings import Settings


def _option(name: str, explanation: str, **more: Any) -> Any:
    variable = f"EQUATOR_{name.upper().replace('-', '_')}"
    return typer.Option(f"--{name}", envvar=variable, help=explanation, **more)


_DATA = Path("equator-data")
DataDir = Annotated[Path, _option("data-dir", "Where the embedded store keeps its jobs.")]
RedisUrl = Annotated[
    str, _option("redis-url", "Use this Redis in place of the embedded store.", show_default=False)
]


def serve(
    host: Annotated[str, _option("host", "The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, _option("port", "0 picks a free port.", min=0, max=65535)] = 8000,
    data_dir: DataDir = _DATA,
    workers: Annotated[
        int | None, _option("workers", "Long jobs at once.", min=0, show_default="one a core")
    ] = None,
    redis_url: RedisUrl = "",
    api_processes: Annotated[int, _option("api-processes", "Processes on the port.", min=1)] = 1,
    allow_no_key: Annotated[
        bool, _option("allow-no-key", "Listen beyond loopback without EQUATOR_API_KEYS.")
    ] = False,
    root_path: Annotated[
        str, _option("root-path", "Serve under this prefix, as in /equator.", show_default=False)
    ] = "",
    demo: Annotated[bool, _option("demo", "Solve an example and show the answer.")] = False,
) -> None:
    """Run the API, the web page, the workers and, unless given a Redis URL, the store."""
    from equator_app.launch import supervisor, welcome
    from equator_worker.processes import cores

    if demo:
        os.environ.setdefault("EQUATOR_LOG_LEVEL", "warning")
    with _set_up(redis_url=redis_url, allow_no_key=allow_no_key, root_path=root_path) as settings:
        count = cores() if workers is None else workers

        def greet(url: str) -> None:
            welcome.greet(url, settings.api_keys, demo)

        supervisor.serve(settings, (host, port), data_dir, count, api_processes, greet)


def worker(
    redis_url: Annotated[str, _option("redis-url", "The Redis that the API uses.")],
    workers: Annotated[int, _option("workers", "Long jobs at once; 0 counts as 1.", min=0)] = 1,
) -> None:
    """Solve jobs for a service that runs elsewhere."""
    from equator_worker import crew
    from equator_worker.store.readiness import prepare

    with _set_up(redis_url=redis_url) as settings:
        prepare(settings.redis_url, patience=60)
        # An API-only `serve` may share this environment, and sets EQUATOR_WORKERS to 0.
        crew.run(settings, max(1, workers))


def backup(
    file: Annotated[Path, typer.Argument(help="The file to write.")],
    data_dir: DataDir = _DATA,
    redis_url: RedisUrl = "",
) -> None:
    """Copy every key's jobs and rosters to a file. The service may be running."""
    from equator_worker.store.backup import save

    with _set_up(redis_url=redis_url) as settings:
        if not redis_url and not (data_dir / "store").is_dir():
            raise _complain(f"{data_dir} holds no store; give --data-dir or --redis-url")
        with _store(settings, data_dir) as url:
            typer.echo(f"Saved {save(url, file):,} jobs to {file}.")


def restore(
    file: Annotated[Path, typer.Argument(help="A file from `equator backup`.")],
    data_dir: DataDir = _DATA,
    redis_url: RedisUrl = "",
) -> None:
    """Add a backup's jobs and rosters to a store. What is already there stays as it is."""
    from equator_worker.store.backup import load

    with _set_up(redis_url=redis_url) as settings, _store(settings, data_dir) as url:
        added, present = load(url, file)
        typer.echo(f"Restored {added:,} jobs; {present:,} were already there.")


@contextmanager
def _set_up(**flags: object) -> Iterator["Settings"]:
    from equator_worker import logs
    from equator_worker.settings import Settings, SetupError

    try:
        if os.name != "posix":
            raise SetupError("the service needs Linux or macOS; on Windows, use WSL or Docker")
        settings = Settings.from_environment(**flags)
        logs.configure(settings.log_level)
        yield settings
    except SetupError as error:
        raise _complain(str(error)) from None


def _complain(message: str) -> typer.Exit:
    typer.echo(f"Error: {message}", err=True)
    return typer.Exit(1)


@contextmanager
def _store(settings: "Settings", folder: Path) -> Iterator[str]:
    """The URL of the store: the one given, the running service's, or one run just for now."""
    from equator_app.launch.embedded import EmbeddedStore, FolderInUse, url_of
    from equator_app.launch.supervisor import running

    try:
        embedded = None if settings.redis_url else EmbeddedStore(folder, settings)
    except FolderInUse:
        embedded = None
    if embedded:
        with running(embedded):
            yield embedded.url
    else:
        yield settings.redis_url or url_of(folder)
