"""The cache of compiled kernels, in a copy of the package with two kernels of the test's own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import equator

HEAD = "from equator.numerics.kernels import compiled\n"
SCRIPT = """
from equator.numerics import kernels
from equator.numerics.outer import outer
compiles = []
kernels.on_compile.append(lambda: compiles.append(1))
print(outer(), "compiled" if compiles else "loaded")
"""


@pytest.fixture
def numerics(tmp_path):
    folder = tmp_path / "equator" / "numerics"
    folder.mkdir(parents=True)
    (folder.parent / "__init__.py").touch()
    shutil.copy(Path(equator.__file__).with_name("numerics") / "kernels.py", folder)
    (folder / "inner.py").write_text(HEAD + "inner = compiled(lambda: 1)")
    outer = "from equator.numerics.inner import inner\n@compiled\ndef outer(): return inner()"
    (folder / "outer.py").write_text(HEAD + outer)
    return folder


def run(numerics, **variables):
    root = numerics.parents[1]
    kept = {k: v for k, v in os.environ.items() if k not in {"NUMBA_CACHE_DIR", "XDG_CACHE_HOME"}}
    command, environment = [sys.executable, "-B", "-c", SCRIPT], kept | variables
    done = subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True)
    return done.stdout.strip() or done.stderr


def test_an_upgrade_or_a_damaged_cache_compiles_again(numerics):
    assert run(numerics) == "1 compiled"
    (numerics / "inner.py").write_text(HEAD + "inner = compiled(lambda: 2)")
    assert run(numerics) == "2 compiled"
    [index] = (numerics / "__pycache__").glob("outer*.nbi")
    index.write_bytes(b"")
    assert [run(numerics), run(numerics)] == ["2 compiled", "2 loaded"]


def test_an_install_that_cannot_be_written_and_no_home_still_solve(numerics, tmp_path):
    # A file where a folder should be stops root too, which permissions do not.
    (blocked := numerics / "__pycache__").touch()
    variables = {"HOME": str(blocked), "TMPDIR": str(tmp_path)}
    assert [run(numerics, **variables) for _ in range(2)] == ["1 compiled", "1 loaded"]
    (tmp_path / f"equator-kernels-{os.getuid()}").chmod(0o777)
    assert run(numerics, **variables) == "1 compiled"
