import csv
import io

import openpyxl
import pytest

from equator.formats import export
from equator.model.errors import InvalidInput

GAME = {
    "kind": "network",
    "nodes": [["a", 1, 2], {"id": 7, "x": 3, "y": 4}, {"id": "lost"}],
    "edges": [
        ["a", 7],
        {"from": 7, "to": "a", "id": "bend", "geometry": [[3, 4, 9], [5, 5, 9], [1, 2, 9]]},
        ["a", "lost", 12],
    ],
}


def table(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def test_a_roster_has_a_row_for_each_item_and_loses_no_day():
    bridge = {"id": "4", "from": "a", "to": "b", "name": 'Ponte "São", 2', "units": 1}
    data = export.samples_csv([[bridge, {"id": "5", "from": "b", "to": "c", "units": 1}], []])
    assert data.startswith(b"\xef\xbb\xbf")
    assert table(data) == [
        ["sample", "id", "from", "to", "name", "units"],
        ["1", "4", "a", "b", 'Ponte "São", 2', "1"],
        ["1", "5", "b", "c", "", "1"],
        ["2", "", "", "", "", ""],
    ]


def test_plain_marginals_are_plain_csv():
    assert export.marginals_csv([{"id": "tv", "marginal": 2.5}]) == b"id,marginal\r\ntv,2.5\r\n"


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-A1", "'-A1"),
        (" @A1", "' @A1"),
        ("a;=B2", "a;'=B2"),
        ("a-b", "a-b"),
    ],
)
def test_no_cell_of_a_csv_is_a_formula(text, cell):
    assert table(export.marginals_csv([{"id": text, "marginal": 1}]))[1] == [cell, "1"]


def test_a_workbook_keeps_text_as_text():
    ids = ["=1+1", "007", "1-2", "#N/A"]
    data = export.xlsx(export.marginal_rows([{"id": text, "marginal": 0.5} for text in ids]))
    cells = list(openpyxl.load_workbook(io.BytesIO(data)).active.iter_rows(min_row=2))
    assert [(a.value, a.data_type, b.value) for a, b in cells] == [(text, "s", 0.5) for text in ids]


def test_geojson_follows_each_edge():
    shapes = export.edge_shapes(GAME)
    assert shapes == {"0": [(1, 2), (3, 4)], "bend": [(3, 4), (5, 5), (1, 2)]}
    samples = [[{"id": "bend", "units": 1}], [{"id": "12", "units": 1}]]
    first, second = export.samples_geojson(samples, shapes)["features"]
    assert first["geometry"] == {"type": "LineString", "coordinates": shapes["bend"]}
    assert (second["geometry"], second["properties"]) == (
        None,
        {"sample": 2, "id": "12", "units": 1},
    )


def test_geojson_is_in_longitude_and_latitude():
    nodes = [["a", 500000, 0], [7, 500000, 0]]
    shapes = export.edge_shapes({**GAME, "nodes": nodes, "crs": "EPSG:32631"}, ["0"])
    assert shapes == {"0": [(3, 0), (3, 0)]}


@pytest.mark.parametrize("game", [{"kind": "budget"}, {"kind": "network", "edges": [["a", "b"]]}])
def test_a_game_with_no_map_says_so(game):
    with pytest.raises(InvalidInput, match="ask for CSV"):
        export.edge_shapes(game)
