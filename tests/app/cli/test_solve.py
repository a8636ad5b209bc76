"""`equator solve` and `equator import`, with no service."""

import csv
import gzip
import json
import os
import pty
import signal
import subprocess
import sys
from collections import Counter
from pathlib import Path

import openpyxl
import pytest
import typer.main

from benchmarks.games import bipartite
from equator.formats import Options
from equator.model.options import SolverOptions
from equator_app.cli import cli
from equator_app.cli.menu import COMMANDS
from tests.harness import EQUATOR, environment

TOWN = ["town.graphml", "--sources", "entries.csv", "--targets", "targets.csv", "--resources", 3]
# One checkpoint for two bridges catches the attacker half of the time.
BRIDGES = {
    "kind": "network",
    "edges": [["gate", "bank", "east"], ["gate", "bank", "west"]],
    "sources": ["gate"],
    "targets": [{"node": "bank", "value": 10}],
    "resources": 1,
}


def answer(ran):
    assert ran.code == 0, ran.err
    return json.loads(ran.out)


@pytest.fixture
def job(folder):
    Path("job.json").write_text(json.dumps({"game": BRIDGES}))
    return "job.json"


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(BRIDGES).encode(),
        json.dumps({"game": BRIDGES, "solver": {"gap": 0}, "name": "Bank"}).encode("utf-16"),
        gzip.compress(json.dumps({"game": BRIDGES}).encode("utf-8-sig")),
    ],
    ids=["game", "utf-16", "gzip"],
)
def test_a_job_file_is_solved(run, content):
    Path("job").write_bytes(content)
    result = answer(run("solve", "job", "--json"))
    assert (result["value"], result["bound"]) == pytest.approx((5, 5))
    assert {m["id"]: m["marginal"] for m in result["marginals"]} == {"east": 0.5, "west": 0.5}
    assert len(result["samples"][0]) == 1


def test_the_answer_is_in_plain_words(run, job):
    ran = run("solve", job)
    assert ran.out.startswith(
        "With 1 checkpoint the expected loss is at most 5, down from 10.\n"
        "No strategy can do better.\n"
        "The attacker's best route runs from gate to bank, "
        "and is caught at least 50% of the time.\n"
    )
    assert "gate to bank (edge east)  5 shifts in 10" in ran.out
    assert run("solve", job, "--quiet").err == ""


def test_a_border_that_misses_the_map_is_named_by_its_file(run):
    corners = [[15, 47], [15.1, 47], [15.1, 47.1], [15, 47]]
    Path("far.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [corners]}))
    code, _, said = run("solve", *TOWN, "--outside", "far.geojson")
    assert code == 2
    assert "--outside far.geojson: no street lies inside" in said


def test_flags_win_over_variables_and_both_over_the_file(run, monkeypatch):
    Path("job.json").write_text(json.dumps({"game": BRIDGES, "solver": {"method": "equator"}}))
    assert answer(run("solve", "job.json", "--json"))["method"] == "equator"
    monkeypatch.setenv("EQUATOR_METHOD", "double_oracle")
    monkeypatch.setenv("EQUATOR_JSON", "1")
    assert answer(run("solve", "job.json"))["method"] == "double_oracle"
    result = answer(run("solve", "job.json", "--method", "auto", "--resources", 2))
    assert (result["method"], result["value"]) == ("auto", 0)


def test_every_option_is_a_documented_flag_and_every_flag_a_variable():
    commands = {name: typer.main.get_command(cli).get_command(None, name) for name in COMMANDS}
    docs = Path(__file__).parents[3] / "docs"
    manual = (docs / "cli.md").read_text()
    flags = {parameter.name for parameter in commands["solve"].params}
    assert flags >= {*SolverOptions.model_fields, *Options.model_fields}
    assert all(f"| `{name}` |" in (docs / "files.md").read_text() for name in Options.model_fields)
    for name in commands.keys() - {"serve", "worker", "backup", "restore"}:
        for parameter in commands[name].params:
            flag = parameter.opts[0]
            if flag.startswith("--"):
                assert parameter.envvar == "EQUATOR" + flag[1:].upper().replace("-", "_")
                assert parameter.name in Options.model_fields or flag in manual


def test_a_plan_is_scored_from_ids_or_a_roster(run, job):
    assert answer(run("solve", job, "--json", "--plan", "east"))["value"] == 10
    Path("roster.csv").write_text("Day,ID\n1,east\n2,east\n3,east\n4,west\n")
    result = answer(run("solve", job, "--json", "--plan", "roster.csv"))
    assert (result["value"], result["bound"]) == pytest.approx((7.5, 5))


def test_places_may_be_typed(run):
    places = ["--sources", "100, 106", "--sources", "5.2066,47.3", "--targets", "143=9,152;@5,47=2"]
    game = answer(run("import", "town.graphml", *places))["game"]
    assert game["sources"] == ["100", "106", {"x": 5.2066, "y": 47.3}]
    assert game["targets"] == [
        {"node": "143", "value": 9},
        {"node": "152", "value": 1},
        {"x": 5, "y": 47, "value": 2},
    ]


def test_an_imported_job_solves_as_its_files_do(run):
    assert run("import", *TOWN, "-o", "job.json").code == 0
    direct = answer(run("solve", *TOWN, "--json"))
    assert answer(run("solve", "job.json", "--json"))["marginals"] == direct["marginals"]
    assert any(
        "Hospital" in line and '"High Street", 3 m away' in line for line in direct["warnings"]
    )
    assert any("merged 59 pairs" in note for note in direct["notes"])


def test_a_roster_and_a_map_are_written(run):
    ran = run("solve", *TOWN, "--samples", 30, "-o", "roster.csv", "--marginals", "map.geojson")
    assert "Wrote the roster to roster.csv" in ran.err
    roster = list(csv.DictReader(Path("roster.csv").read_text().splitlines()))
    assert Counter(row["sample"] for row in roster) == {str(day): 3 for day in range(1, 31)}
    features = json.loads(Path("map.geojson").read_text())["features"]
    assert sum(feature["properties"]["marginal"] for feature in features) == pytest.approx(3)
    assert {row["id"] for row in roster} <= {feature["properties"]["id"] for feature in features}
    assert features[0]["geometry"]["coordinates"][0] == pytest.approx([5.2, 47.3], abs=0.02)


def test_a_saved_answer_is_sampled_and_only_a_seed_for_samples_repeats_them(run, job, monkeypatch):
    run("solve", job, "-o", "answer.json")
    monkeypatch.setenv("EQUATOR_SEED", "1")
    draw = ["sample", "answer.json", "--count", 60, "--json"]
    assert answer(run(*draw)) != answer(run(*draw))
    seeded = answer(run(*draw, "--seed", 4, "-o", "roster.xlsx"))
    assert seeded == answer(run(*draw, "--sample-seed", 4))
    sheet = openpyxl.load_workbook("roster.xlsx").active
    assert [cell.value for cell in sheet["B"][1:]] == [day[0]["id"] for day in seeded["samples"]]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "nothing.json"], "nothing.json: no such file"),
        (["solve", "town.graphml"], "also needs --sources"),
        (["solve", *TOWN[:4], "nothing.csv"], "nothing.csv: no such file"),
        (["solve", *TOWN, "--sources", "7"], "give one file, or list every place"),
        (["solve", "job.json", "--gap", "7"], "--gap: should be"),
        (["solve", "job.json", "--time-limit", "nan"], "--time-limit: should be"),
        (["solve", "job.json", "--method", "greedy"], "does not apply"),
        (["solve", "job.json", "--targets", "Bank"], 'did you mean "bank"'),
        (["solve", "job.json", "--plan", "east,west"], "--plan: this action uses 2"),
        (["solve", "job.json", "--plan", "nothing.csv"], "nothing.csv: no such file"),
        (["solve", "job.json", "--limit", "east"], "should be like"),
        (["solve", "job.json", "-o", "job.json"], "one of the input files"),
        (["solve", "job.json", "-o", "no/folder.csv"], "cannot write there"),
        (["solve", "job.json", "-o", "answer.pdf"], "end the name in"),
        (["solve", "job.json", "-o", "map.geojson"], "no coordinates"),
        (["solve", "job.json", "--detach"], "needs --url"),
        (["solve", "job.json", "reach.csv"], "reach.csv"),
        (["solve", "cameras.csv"], "set --kind network"),
        (["solve", "impacts.csv", "--resources", 1], "--undetected"),
        (["solve", "reach.csv", "--budget", 1, "--uncertainty", "{"], "invalid JSON"),
        (["sample", "job.json"], "this is no strategy"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_a_message_and_exit_code_2(run, job, arguments, words):
    ran = run(*arguments)
    assert (ran.code, ran.out) == (2, "")
    assert words in ran.err.partition("Error: ")[2]


def test_names_cannot_steer_the_terminal(run):
    Path("roads.csv").write_text("from,to,name\na,b,\x1b[2JQuay\n")
    ran = run("solve", "roads.csv", "--sources", "a", "--targets", "b", "--resources", 1)
    assert "Quay" in ran.out
    assert "\x1b" not in ran.out + ran.err


def test_help_does_not_load_the_engine_or_the_server():
    code = "import sys, equator_app.cli; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "typer" in loaded
    assert not {"numba", "scipy", "fastapi", "openpyxl", "pyproj", "httpx"} & set(loaded)


def test_progress_is_live_and_ctrl_c_gives_the_best_so_far():
    job = {"game": bipartite(300, 0), "solver": {"method": "equator", "iterations": 10**7}}
    job["solver"] |= {"time_limit": 200, "gap": 0}
    terminal, its_end = pty.openpty()
    with subprocess.Popen(
        [*EQUATOR, "solve", "-", "--json"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=its_end,
        env=environment(),
    ) as process:
        os.close(its_end)
        try:
            process.stdin.write(json.dumps(job).encode())
            process.stdin.close()
            shown = b""
            while b"value" not in shown:
                shown += os.read(terminal, 1000)
            process.send_signal(signal.SIGINT)
            result = json.load(process.stdout)
            assert process.wait(30) == 0
        finally:
            process.kill()
            os.close(terminal)
    assert b"\r\x1b[K" in shown
    assert result["termination"] == "stopped"
    assert 0 < result["value"] <= result["bound"]
