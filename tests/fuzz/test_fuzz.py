import ast
import subprocess
import sys
from pathlib import Path


def test_damaged_input_is_read_or_refused_within_the_caps():
    command = [sys.executable, "-m", "tests.fuzz", "2000"]
    ran = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    tally = ast.literal_eval(ran.stdout.splitlines()[-1])
    # Damage that is always fatal, or never felt, would try little.
    assert min(tally["read"], tally["refused"]) > 400
