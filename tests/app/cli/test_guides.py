"""The guides' commands and code run as they are printed, and print what the guides say."""

import csv
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import equator
from tests.harness import environment

DOCS = Path(__file__).parents[3] / "docs"
GUIDES = [f"guides/{kind}.md" for kind in ("network", "budget", "coverage", "impact")]


def code_blocks(page):
    """Each fenced block's language and text."""
    return re.findall(r"```(\w+)\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.mark.parametrize("page", [*GUIDES, "cli.md"])
def test_a_page_runs(page, run, service, monkeypatch, capfd):
    blocks = code_blocks(DOCS / page)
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
    if any("--output roster.csv" in code for _, code in blocks):
        roster = csv.DictReader(Path("roster.csv").read_text().splitlines())
        assert {row["sample"] for row in roster} == {str(day) for day in range(1, 31)}


def test_the_readme_runs(run, service, capfd):
    _, from_files, over_http, in_python = (c for _, c in code_blocks(DOCS.parent / "README.md"))

    post, draw = over_http.replace("localhost:8000", service.url).split("\ncurl")
    job = json.loads(subprocess.check_output(post, shell=True))
    assert (job["result"]["value"], job["result"]["bound"]) == pytest.approx((3, 3))
    drawn = subprocess.check_output(f"ID={job['id']}; curl{draw}", shell=True)
    assert len(json.loads(drawn)["samples"][0]) == 2

    command = from_files.replace("\\\n", "").splitlines()[-1]
    assert run(*shlex.split(command)[1:]).code == 0
    assert "10 January 2027" in Path("week.html").read_text()

    exec(in_python, {})
    assert "'units'" in capfd.readouterr().out


def test_the_games_in_the_reference_are_solved():
    pages = "games.md", "networks.md", "rules.md"
    games = [json.loads(code) for page in pages for _, code in code_blocks(DOCS / page)]
    assert {game["kind"] for game in games} == {"network", "budget", "coverage", "impact"}
    for game in games:
        solution = equator.solve(game)
        assert (solution.termination, solution.warnings) == ("gap_reached", [])
