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
    long, short = (equator.NetworkGame(**chain(edges)) for edges in (rows, rows[:-1]))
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
