import ast
import subprocess
import sys
from pathlib import Path

import pytest

from equator.formats import File, read
from equator.model.errors import InvalidInput


def test_damaged_input_is_read_or_refused_within_the_caps():
    command = [sys.executable, "-m", "tests.fuzz", "2000"]
    ran = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    tally = ast.literal_eval(ran.stdout.splitlines()[-1])
    # Damage that is always fatal, or never felt, would try little.
    assert min(tally["read"], tally["refused"]) > 400


@pytest.mark.parametrize(
    "files",
    [
        {"a.json": b'{"kind": "network", "edges": [["a", 1%s]]}' % (b"0" * 400)},
        {
            "a.kml": b"<kml><Placemark><LineString><coordinates>nan,1 2,2</coordinates>"
            b"</LineString></Placemark></kml>"
        },
    ],
    ids=["a number beyond any float", "a longitude that is no number"],
)
def test_what_a_long_run_found_is_refused(files):
    with pytest.raises(InvalidInput, match=r"too many digits|longitude"):
        read(*(File(name, data) for name, data in files.items()))
