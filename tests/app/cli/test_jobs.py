"""Three planners' jobs, from real files to what is handed out, typed into a real shell."""

import csv
import json
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import openpyxl
import pytest
import shapely

from tests.harness import environment
from tests.reference import shared_file


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def shell(script, *files, **settings):
        for name in files:
            shutil.copy(shared_file(name), tmp_path)
        variables = environment(**settings)
        variables["PATH"] = f"{Path(sys.executable).parent}:{variables['PATH']}"
        command = ["bash", "-euo", "pipefail", "-c", script]
        ran = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=220)
        assert ran.returncode == 0, ran.stderr
        return ran.stdout

    return shell


def sheets(name):
    """Each sheet's rows by their first cell, as mappings from its header."""
    tables = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(name)}
    return {
        title: {row[0]: dict(zip(header, row, strict=False)) for row in rows}
        for title, (header, *rows) in tables.items()
    }


def figure(pattern, text):
    return float(re.search(pattern + r" ([\d,.]*\d)", text)[1].replace(",", ""))


def test_the_police_print_next_weeks_roster(shell, service):
    Path("edge.geojson").write_text(shapely.to_geojson(shapely.box(24.938, 60.166, 24.951, 60.176)))
    Path("targets.csv").write_text(
        "Name,Latitude,Longitude,Value\nStation,60.1706,24.9414,100\n"
        "Theatre,60.1722,24.9440,60\nStore,60.1683,24.9420,80\n"
    )
    places = "Helsinki.osm.pbf --outside edge.geojson --targets targets.csv"
    check = shell(f"equator import {places} -o check.geojson", "data/Helsinki.osm.pbf")
    assert re.search(r'"Theatre" joins .*an attacker can get there', check)
    assert json.loads(Path("check.geojson").read_text())["features"]

    answer = shell(
        f"""equator solve {places} --resources 6 --detection 7/10 --name Centre --gap 0.02 \\
          --ban Kaivokatu --require @24.9451,60.1716 --time-limit 10 \\
          --current "@24.9440,60.1705; @24.9405,60.1690" \\
          --start 2027-01-04 --shifts day,night --output week.html --output week.csv""",
        url=service.url,
    )
    assert answer.startswith("With 6 checkpoints the expected loss is at most")
    assert "A checkpoint catches 70% of those who pass it." in answer
    assert figure("is at most", answer) < figure(r"\n  Your current plan +fixed +", answer)
    assert not re.search(r"\d{8}", answer)

    posts = defaultdict(list)
    for row in csv.DictReader(Path("week.csv").read_text("utf-8-sig").splitlines()):
        posts[row["date"], row["shift"]].append(row["post"])
        assert row["name"] != "Kaivokatu"
        assert float(row["y"]) == pytest.approx(60.17, abs=0.01)
    assert len(posts) == 14
    always = set.intersection(*map(set, posts.values()))
    assert any(post.startswith("Mikonkatu") for post in always)
    sheet = Path("week.html").read_text()
    assert sheet.count("<section>") == 14
    assert all(post in sheet for shift in posts.values() for post in shift)

    job = """$(equator list | awk '/ Centre / {print $1}')"""
    shell(f"equator roster {job} --output theirs.html; cmp week.html theirs.html", url=service.url)


def test_a_media_planner_takes_away_a_workbook(shell):
    Path("today.csv").write_text("Channel,Spend\nTV prime time,72000\nTikTok,28000\n")
    answer = shell(
        """equator solve media.xlsx --max-cost 100000 --fixed --gamma 2 --floor 50% --gap 0.02 \\
          --at-least "1:TV prime time" --limit "20:Radio drive time" --current today.csv \\
          --curve 50000..150000:50000 --workbook plan.xlsx""",
        "faults/media-workbook/media.xlsx",
    )
    assert "falls to 50% of the estimate" in answer
    book, value = sheets("plan.xlsx"), figure("is at least", answer)
    plan = book["Plan"]
    assert len(plan) == 10
    assert plan["TV prime time"]["Units"] >= 1
    assert plan["Radio drive time"]["Units"] <= 20
    assert sum(row["Cost"] for row in plan.values()) == figure("The plan costs", answer) <= 100_000
    assert all(row["Contribution"] > 0 for row in plan.values() if row["Units"])
    audiences = book["Audiences"].values()
    at_worst = sum(row["Value at worst"] * row["Reached at worst"] for row in audiences)
    assert at_worst == pytest.approx(value, abs=1)
    today = book["Comparison"]["Your current plan"]
    assert today["The plan"] == "TikTok x 20 and TV prime time x 4"
    assert today["At worst"] < value
    less, same, more = (row["Expected value reached, at least"] for row in book["Curve"].values())
    assert less < same < more
    assert same == pytest.approx(value, abs=1)


def test_a_utility_sites_its_sensors(shell):
    answer = shell(
        """equator solve Net3_ec.impact Net3.nodemap --resources 5 --fixed --require 15,35 \\
          --compare mean,worst,cvar --tail 5% --curve 1..10 --workbook sensors.xlsx""",
        "data/Net3_ec.impact",
        "data/Net3.nodemap",
    )
    assert re.search(r"\nInstall at \w+, \w+ and \w+, as well as the required 15 and 35\.", answer)
    assert "drawn at random" not in answer
    book = sheets("sensors.xlsx")
    plans = list(book["Comparison"].values())
    for own, column in zip(plans, ("Mean", "Worst", "CVaR, worst 5%"), strict=True):
        assert own[column] == min(plan[column] for plan in plans)
    worst = max(row["Impact"] for row in book["Scenarios"].values())
    assert worst == pytest.approx(figure("is at most", answer), abs=1)
    too_few, *points = book["Curve"].values()
    assert "required" in too_few["No plan, because"]
    values = [point["Impact of the worst scenario, at most"] for point in points]
    assert values == sorted(values, reverse=True)
    assert [len(re.split(", | and ", point["The plan"])) for point in points] == list(range(2, 11))
