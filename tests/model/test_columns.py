"""A long list of rows is checked by columns, which must change nothing that a user can see."""

import pytest

import equator
from equator.games.network.staging import pack_edges, unpack_edges
from equator.job import parse_job
from equator.model.columns import LONG, Columns
from equator.solving import solve_job

FORMS = {
    "numbers": lambda at: [at, at + 1],
    "mixed": lambda at: (at, str(at + 1), None if at % 2 else at + 10**6),
    "both": lambda at: (
        [at, at + 1, None, True] if at % 3 else {"from": at, "to": at + 1, "name": "a"}
    ),
    "ragged": lambda at: [at, at + 1, f"e{at}", True, False][: 2 + at % 4],
    "objects": lambda at: {"from": at, "to": at + 1} | ({"detection": 1} if at % 2 else {}),
}


def chain(edges):
    return {"edges": edges, "sources": [0], "targets": [len(edges)], "resources": 1}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_columns_read_as_the_rows_would(form):
    rows = [form(at) for at in range(LONG)]
    games = (chain(edges) | {"kind": "network"} for edges in (rows, rows[:-1]))
    long, short = (parse_job({"game": game}).game for game in games)
    assert type(equator.NetworkGame(**chain(rows)).edges) is list
    assert isinstance(long.edges, Columns)
    assert long.edges[:-1] == short.edges
    assert long.model_dump()["edges"][:-1] == short.model_dump()["edges"]
    assert equator.NetworkGame.model_validate_json(long.model_dump_json()) == long
    assert equator.solve(long).value == 0


@pytest.mark.parametrize("form", [FORMS["numbers"], FORMS["objects"]])
@pytest.mark.parametrize(
    "bad", [[1], [1, True], [1, 2.5], [1, None], "ab", {"from": 1}, {"from": 1, "to": 2, "too": 3}]
)
def test_a_bad_row_in_a_long_list_is_named(form, bad):
    rows = [form(at) for at in range(LONG)]
    rows[77] = bad
    with pytest.raises(equator.InvalidInput, match="edges/77"):
        equator.solve(chain(rows) | {"kind": "network"})


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_edges_that_one_process_checked_give_another_the_same_game(form):
    edges = [form(at) for at in range(LONG)]
    game = chain(edges) | {"kind": "network", "targets": [LONG], "nodes": [[7], [-1]]}
    job = parse_job({"game": game})
    again = parse_job({"game": game | {"edges": unpack_edges(pack_edges(job.take_game()))}})
    assert again.game == job.game
    assert solve_job(again).worst_case == solve_job(job).worst_case


PAIRS = {
    "budget": ("reach", ["channel", "customer", "probability"], "customers", "budget"),
    "coverage": ("covers", ["action", "item", "probability"], "items", "resources"),
    "impact": ("impacts", ["scenario", "sensor", "impact"], "scenarios", "resources"),
}


def paired(kind, form):
    rows, keys, listed, count = PAIRS[kind]
    pairs = [[at * 7 % 23, at * 11 % 450, (at % 9 + 1) / 10] for at in range(900)]
    pairs = [[b, a, figure] for a, b, figure in pairs] if kind == "impact" else pairs
    forms = {
        "numbers": pairs,
        "mixed": [[str(a) if a % 2 else a, str(b), figure] for a, b, figure in pairs],
        "objects": [dict(zip(keys, pair, strict=True)) for pair in pairs],
    }
    values = [[at, 1 + at % 5] for at in reversed(range(450))]
    return {"kind": kind, rows: forms[form], listed: values, count: 3}


@pytest.mark.parametrize("form", ["numbers", "mixed", "objects"])
@pytest.mark.parametrize("kind", PAIRS)
def test_a_long_table_of_pairs_gives_the_game_that_its_rows_would(kind, form, monkeypatch):
    game = paired(kind, form)
    assert isinstance(getattr(parse_job({"game": game}).game, PAIRS[kind][0]), Columns)
    long = equator.solve(game, method="greedy")
    monkeypatch.setattr("equator.model.columns.LONG", 10**9)
    short = equator.solve(game, method="greedy")
    assert (long.value, long.worst_case) == (short.value, short.worst_case)
    assert long.marginals(dense=True) == short.marginals(dense=True)


@pytest.mark.parametrize("kind", PAIRS)
@pytest.mark.parametrize("bad", [[999, 999, 0.5], [1, 1, -1], [1, 1, "0.5"], [1, 1, True]])
def test_a_bad_pair_in_a_long_table_is_named(kind, bad):
    game, rows = paired(kind, "numbers"), PAIRS[kind][0]
    game[rows][777] = bad
    with pytest.raises(equator.InvalidInput, match=f"{rows}/777"):
        equator.solve(game)
