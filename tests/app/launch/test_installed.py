"""The package as a user installs it, away from the checkout.

By default the wheel borrows this environment's libraries and compiled code. `make installs` sets
INSTALL_FROM to `wheel` or to a git URL, and then everything is resolved and compiled afresh.
"""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

from tests import reference
from tests.harness import Service, alive, kill, until

ROOT = Path(__file__).parents[3]
SOURCES = {"equator": ROOT, "equator_worker": ROOT / "worker", "equator_app": ROOT / "app"}


def uv(*arguments):
    program = shutil.which("uv") or shutil.which(ROOT / ".uv/bin/uv")
    reference.require(program, "uv is not installed")
    subprocess.run([program, "-q", *arguments], check=True)


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    uv("build", "--wheel", "--python", sys.executable, "--out-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


@pytest.fixture
def installed(wheel, tmp_path):
    """The `equator` command of a new environment."""
    home, source = tmp_path / "environment", os.environ.get("INSTALL_FROM")
    uv("venv", "--python", sys.executable, home)
    if source:
        uv("pip", "install", "--python", home, wheel if source == "wheel" else source)
    else:
        uv("pip", "install", "--python", home, "--no-deps", wheel)
        [packages] = home.glob("lib/*/site-packages")
        (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
        for compiled in ROOT.glob("equator/**/*.nb[ic]"):
            (copy := packages / compiled.relative_to(ROOT)).parent.mkdir(
                parents=True, exist_ok=True
            )
            shutil.copy(compiled, copy)
    return home / "bin" / "equator"


def test_the_wheel_has_all_our_files_under_names_that_begin_with_equator(wheel):
    names = set(zipfile.ZipFile(wheel).namelist())
    assert all(name.startswith("equator") for name in names)
    ours = {
        str(file.relative_to(root))
        for package, root in SOURCES.items()
        for file in (root / package).rglob("*")
        if file.is_file() and "__pycache__" not in file.parts
    }
    assert {name for name in names if ".dist-info/" not in name} == ours


def test_the_demo_runs_among_a_users_own_modules_and_ctrl_c_stops_it(installed, tmp_path):
    reference.require(shutil.which("curl"), "curl is not installed")
    # A long path does not fit a socket's.
    folder = tmp_path / ("a long folder name " * 6).strip()
    (folder / "worker").mkdir(parents=True)
    for name in ("app.py", "worker/__init__.py", "worker/task.py", "redis.py"):
        (folder / name).write_text("raise SystemExit(9)")
    with Service(folder, "--demo", program=[installed]) as service:
        curl = shlex.split(service.printed(r"curl .*")[0])
        [job] = service.http.get("/v1/jobs").json()["jobs"]
        printed = re.search(r"at most ([\d.]+), down from", service.output)[1]
        assert float(printed) == pytest.approx(job["result"]["value"], rel=1e-2)
        assert json.loads(subprocess.check_output([*curl, "-s", "--noproxy", "*"]))["samples"][0]
        assert service.http.get("/assets/js/main.js").is_success

        family = service.family()
        os.killpg(service.process.pid, signal.SIGINT)
        assert service.process.wait(20) == 0
        until(lambda: not any(map(alive, family)), 10)
        assert "Traceback" not in service.output
        assert not re.search('"level":"(warning|error)"', service.output)

        service.start().printed("curl")
        assert service.http.get("/v1/jobs").json()["jobs"] == [job]
        family = service.family()
        kill(service.process)
        until(lambda: not any(map(alive, family)), 10)
