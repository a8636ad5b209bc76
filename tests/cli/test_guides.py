"""The guides' commands and code run as they are printed, and print what the guides say."""

import csv
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.harness import environment

DOCS = Path(__file__).parents[2] / "docs"
GUIDES = [f"guides/{kind}.md" for kind in ("network", "budget", "coverage", "impact")]


@pytest.mark.parametrize("page", [*GUIDES, "cli.md"])
def test_a_page_runs(page, run, service, monkeypatch, capfd):
    blocks = re.findall(r"```(\w+)\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)
    printed = ""
    for language, code in blocks:
        code = code.replace("http://127.0.0.1:8000", service.url)
        if language == "text":
            assert printed.startswith(code.strip())
        elif language == "python":
            monkeypatch.setenv("EQUATOR_URL", service.url)
            exec(code, {})
            printed = capfd.readouterr().out
            assert "'units'" in printed
        elif "$" in code:
            variables = environment()
            variables["PATH"] = f"{Path(sys.executable).parent}:{variables['PATH']}"
            subprocess.run(["bash", "-euo", "pipefail", "-c", code], env=variables, check=True)
        else:
            for command in code.replace("\\\n", "").splitlines():
                program, *arguments = shlex.split(command)
                ran = run(*arguments)
                assert (program, ran.code) == ("equator", 0), ran.err
                printed = ran.out
    assert blocks
    if page in GUIDES:
        roster = csv.DictReader(Path("roster.csv").read_text().splitlines())
        assert {row["sample"] for row in roster} == {str(day) for day in range(1, 31)}
