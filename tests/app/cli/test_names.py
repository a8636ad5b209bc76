"""What may be typed for an item, a place, a share or a range."""

import json
from pathlib import Path

import pytest

from equator.formats import read
from equator.formats.export.posts import describe
from equator.formats.export.streets import streets_of
from equator_app.cli.inputs.items import Items
from equator_app.cli.inputs.values import points
from tests.formats.export.town import TOWN
from tests.reference import shared_file


@pytest.fixture
def imported(run):
    def imported(*flags, game=TOWN):
        Path("job.json").write_text(json.dumps(game))
        ran = run("import", "job.json", *flags)
        return json.loads(ran.out) if ran.code == 0 else ran.err

    return imported


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("main street", ["wa", "am", "mb", "be"]),
        ("Oak Road, cd", ["ac", "cd"]),
        ("Main Street between Elm Road and Oak Road", ["am", "mb"]),
        ("Main Street, 60 m west of Oak Road,Elm Road", ["wa", "bd"]),
        ("@10.0021,-0.003,ac", ["pq", "ac"]),
        ("0.00100 S, 10.00250 E", ["cd"]),
    ],
)
def test_streets_are_named_as_people_name_them(imported, text, ids):
    [ban] = imported("--ban", text)["game"]["limits"]
    assert (ban["items"], ban["max"]) == (ids, 0)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--ban", "Mian Street"], 'no street or id "Mian Street"; did you mean "Main Street"?'),
        (["--limit", "1:Road"], '"Elm Road" or "Oak Road"'),
        (["--require", "Main Street"], "\n  Main Street, 60 m west of Oak Road  @10.0005,0"),
        (["--current", "Main Street between Oak Road and Pine Road"], "no stretch is"),
        (["--require", "Main Street & Oak Road"], "only if --junctions names it"),
        (["--ban", "@0,10"], "give the longitude first"),
        (["--junctions", "Oak Road & Elm Road"], "is no street, junction or node"),
        (["--ban", ","], "name at least one post"),
        (["--detection", "70"], "such as 0.7, 70% or 7/10"),
        (["--gamma", "1"], "this is for budget and coverage games"),
        (["--curve", "9..1"], "should be like 1..10"),
        (["--curve", "1.5"], "not a whole number"),
        (["--compare", "mean"], "is none of fixed, randomized"),
    ],
)
def test_a_miss_names_the_flag_and_offers_what_there_is(imported, flags, words):
    error = imported(*flags).partition("Error: ")[2]
    assert error.startswith(f"{flags[0]}: ")
    assert words in error


def test_junctions_and_places_go_by_their_streets(imported):
    game = imported(
        *("--junctions", "Main Street & Oak Road, Elm Road"),
        *("--require", "Junction of Oak Road and Main Street"),
        *("--sources", "Back Lane", "--targets", "Elm Road at Main Street=5;Fort@10.005,0=2"),
    )["game"]
    assert [row["node"] for row in game["junctions"]] == ["a", "b", "d"]
    assert game["required"] == ["node:a"]
    assert game["sources"] == [{"name": "Back Lane", "nodes": ["c", "d"]}]
    assert game["targets"] == [
        {"name": "Elm Road at Main Street", "node": "b", "value": 5},
        {"name": "Fort", "x": 10.005, "y": 0, "value": 2},
    ]


def test_an_id_may_hold_a_comma_or_an_equals_sign(imported):
    channels = ["Washington, DC", "Washington", "(0, 1)", "a=2"]
    game = {"kind": "budget", "reach": [[channel, "all", 0.5] for channel in channels]}
    body = imported("--current", 'Washington, DC=2,(0, 1),a=2,"Washington"', game=game)
    assert body["current"][0]["items"] == [channels[at] for at in (0, 0, 2, 3, 1)]


def test_rules_add_to_the_files_and_may_name_their_groups(run):
    Path("prices.csv").write_text(
        "Channel,Price,Group,Min\nTelevision,9,Air,1\nRadio,3,Air,\nSearch,2,Net,\n"
        "Social,1,Net,\nLocal paper,1,Print,\n"
    )
    flags = ["--costs", "prices.csv", "--limit", "4:Air", "--at-least", "2:Net,Local paper"]
    assert "play no part" in run("import", "reach.csv", *flags[:2]).err
    ran = run("import", "reach.csv", *flags)
    assert "play no part" not in ran.err
    game = json.loads(ran.out)["game"]
    assert game["limits"][-2:] == [
        {"items": ["Television", "Radio"], "max": 4, "name": "Air"},
        {"items": ["Search", "Social", "Local paper"], "min": 2, "name": "Net,Local paper"},
    ]
    own = read("reach.csv", costs="prices.csv").game
    assert game["limits"][:-2] == own.get("limits", [])
    assert game.get("required") == own.get("required")


def test_what_a_roster_prints_can_be_typed_back():
    game = read(shared_file("data/campinas.graphml")).game
    items, named = Items(game, {}), [street for street in streets_of(game) if street.name][::100]
    assert len(named) > 15
    for id_, post in describe(game, [{"id": street.id} for street in named]).items():
        assert id_ in items.group("--ban", post["label"]), post["label"]


@pytest.mark.parametrize(
    ("text", "whole", "expected"),
    [
        ("1..4", True, [1, 2, 3, 4]),
        ("8, 2,1-2", True, [1, 2, 8]),
        ("0..90", True, list(range(0, 91, 10))),
        ("0.1..0.35:0.1", False, [0.1, 0.2, 0.3, 0.35]),
        ("1e4..1e5", False, list(range(10_000, 100_001, 10_000))),
    ],
)
def test_a_range_has_both_of_its_ends(text, whole, expected):
    assert points("--curve", text, whole) == expected
