"""Budget, coverage and impact games from tables, WST files and Python's own containers."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from equator.formats import Matrix, read
from equator.model.errors import InvalidInput
from tests.formats.files import file, load, refusal, rows, said, warned, workbook

REACH = [("tv", "ann", 0.2), ("tv", "bo", 0.1), ("web", "bo", 0.5)]
LONG = "channel,customer,probability\ntv,ann,0.2\ntv,bo,0.1\nweb,bo,0.5"
VALUES = "customer,value\nann,3\nbo,4"
FRAME = pd.DataFrame([[0.2, 0.1], [0, 0.5]], index=["tv", "web"], columns=["ann", "bo"])


@pytest.mark.parametrize(
    "files",
    [
        [LONG, VALUES],
        ["id,Revenue,age\nann,3,41\nbo,4,29", LONG],
        [LONG, "ann,3\nbo,4"],
        ["channel,customer,probability,value\ntv,ann,0.2,3\ntv,bo,0.1,4\nweb,bo,0.5,4"],
        [",tv,web\nann,0.2,0\nbo,0.1,0.5", VALUES],
        ["Name,tv,web,Value\nann,0.2,0,3\nbo,0.1,0.5,4"],
        ["Channel \\ Customer,ann,bo\ntv,0.2,0.1\nweb,,0.5\nvalue,3,4"],
        [
            workbook(
                A=[["Customer", "Value"], ["ann", 3], ["bo", 4]],
                B=[[None, "tv", "web"], ["ann", 0.2], ["bo", 0.1, 0.5]],
            )
        ],
    ],
    ids=range(8),
)
def test_values_come_from_a_table_a_column_or_a_margin(files):
    imported = load(*files, kind="budget")
    assert rows(imported, "reach") == REACH
    assert rows(imported, "customers") == [("ann", 3), ("bo", 4)]
    assert not warned(imported, "")


def test_floors_and_limits_on_channels():
    imported = load(LONG, "Customer,Value,Min value\nann,3,1\nbo,4,", "Channel,Max units\ntv,2")
    assert imported.game["customers"] == [
        {"id": "ann", "value": 3, "min_value": 1},
        {"id": "bo", "value": 4},
    ]
    assert imported.game["channels"] == [{"id": "tv", "max_units": 2}, {"id": "web"}]


def test_a_customer_with_no_value_gets_a_warning():
    imported = load(LONG, "customer,value\nAnn,3\nbo,4")
    assert warned(imported, 'the value 1 for 1 customer: "ann" (in no pair: "Ann")')


def test_two_values_for_one_customer_are_refused():
    assert 'row 4: "ann" had the value 3 before' in refusal(LONG, VALUES + "\nann,5")


def test_a_matrix_that_could_be_either_way_round_gets_a_warning_and_an_option():
    text = ",tv,web\nann,0.2,0\nbo,0.1,0.5"
    assert warned(load(text, kind="budget"), "`matrix_rows=customer`")
    settled = load(text, kind="budget", matrix_rows="customer")
    assert rows(settled, "reach") == REACH
    assert not warned(settled, "")


def test_a_matrix_may_have_numbers_or_known_words_for_ids():
    assert rows(load("channel,1,2\n7,0.2,0.1\n8,0,0.5"), "reach")[0] == ("7", "1", 0.2)
    assert rows(load("customer,Media,tv\nann,0.2,0.1"), "reach")[0] == ("Media", "ann", 0.2)


def test_a_matrix_saved_by_numpy_is_numbered_from_zero():
    imported = load("2.0e-01 0.0e+00 1.0e-01\n0.0e+00 5.0e-01 0.0e+00", kind="budget")
    assert rows(imported, "reach") == [("0", "0", 0.2), ("0", "2", 0.1), ("1", "1", 0.5)]


def test_a_slip_in_a_matrix_is_named():
    text = "channel,ann,bo\ntv,0.2,o.1\nweb,0,0.5"
    assert 'row 2, column "bo": "o.1" is not a number' in refusal(text)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (FRAME, {}),
        (FRAME.T.rename_axis(columns="channel"), {}),
        (pd.DataFrame(REACH, columns=["Channel", "Customer", "p"]), {}),
        (
            pd.DataFrame(REACH, columns=["channel", "customer", "p"]).set_index(
                ["channel", "customer"]
            ),
            {},
        ),
        (pd.DataFrame(REACH), {}),
        (Matrix(FRAME.to_numpy(), FRAME.index, FRAME.columns), {}),
        (Matrix(sparse.csr_array(FRAME), FRAME.index, FRAME.columns), {}),
        (
            Matrix(sparse.csc_matrix(FRAME.T), FRAME.columns, FRAME.index),
            {"matrix_rows": "customer"},
        ),
    ],
)
def test_frames_arrays_and_sparse_matrices(data, options):
    imported = read(data, kind="budget", values=pd.Series({"ann": 3, "bo": 4}), **options)
    assert rows(imported, "reach") == REACH
    assert rows(imported, "customers") == [("ann", 3), ("bo", 4)]


def test_a_frame_of_zeros_and_ones_is_a_matrix():
    imported = read(pd.DataFrame({"gate": [1, 0], "yard": [1, 1]}), kind="coverage")
    assert rows(imported, "covers") == [("0", "gate", 1), ("0", "yard", 1), ("1", "yard", 1)]


def test_a_bare_array_is_numbered_from_zero():
    imported = read(FRAME.to_numpy(), kind="budget", values=np.array([3, 4]))
    assert rows(imported, "reach") == [("0", "0", 0.2), ("0", "1", 0.1), ("1", "1", 0.5)]
    assert rows(imported, "customers") == [("0", 3), ("1", 4)]
    assert (
        read(pd.DataFrame(FRAME.to_numpy()), kind="budget").game["reach"] == imported.game["reach"]
    )
    with pytest.raises(InvalidInput, match='row "0", column "1": 2 cannot be'):
        read(np.array([[0, 2]]), kind="budget")
    with pytest.raises(InvalidInput, match="3 values for 2 ids"):
        read(FRAME.to_numpy(), kind="budget", values=[1, 2, 3])


@pytest.mark.parametrize(
    "text",
    [
        "action,item\nmast,gate\nmast,yard\nroof,yard",
        "mast,gate\nmast,yard\nroof,yard",
        "Sensor,Coverage\nmast,\"['gate', 'yard']\"\nroof,['yard']",
        'Camera,Covers\nmast,"gate, yard"\nroof,yard',
        "Camera,gate,yard\nmast,x,X\nroof,,yes",
        "Zone;mast;roof\ngate;1;0\nyard;TRUE;1",
    ],
)
def test_coverage(text):
    imported = load(text, "Entity,Weight\ngate,2\nyard,5", kind="coverage")
    assert rows(imported, "covers") == [
        ("mast", "gate", 1),
        ("mast", "yard", 1),
        ("roof", "yard", 1),
    ]
    assert rows(imported, "items") == [("gate", 2), ("yard", 5)]


IMPACTS = [("1", "J-4", 0), ("1", "J-9", 25.5), ("2", "J-9", 7)]
CHAMA = "Scenario,Sensor,Impact\n1,J-4,0\n1,J-9,25.5\n2,J-9,7"
WST = "3\n1 0\n1 1 0 0\n1 3 60 25.5\n1 -1 2880 90\n2 3 5 7\n2 -1 2880 1.2e+02\n"
NODE_MAP = "1 J-4\n2 J-6\n3 J-9\n"


@pytest.mark.parametrize(
    "files",
    [
        [CHAMA, "Scenario,Undetected Impact\n1,90\n2,120"],
        [CHAMA + "\n1,-1,90\n2,-1,120"],
        ["Scenario,J-4,J-9,Undetected\n1,0,25.5,90\n2,,7,120"],
        ["Sensor,1,2\nJ-4,0,NA\nJ-9,25.5,7\nUndetected impact,90,120"],
        [WST, NODE_MAP],
        [NODE_MAP, WST.replace(" ", "\t").replace("\n", "\r\n").encode("utf-16")],
    ],
    ids=range(6),
)
def test_impacts(files):
    imported = load(*files, kind="impact")
    assert rows(imported, "impacts") == IMPACTS
    assert rows(imported, "scenarios") == [("1", 90), ("2", 120)]


def test_chama_frames_with_probabilities_and_costs():
    imported = read(
        pd.DataFrame(IMPACTS, columns=["Scenario", "Sensor", "Impact"]),
        pd.DataFrame({"Sensor": ["J-4", "J-9"], "Cost": [100.0, 200.0]}),
        pd.DataFrame(
            {"Scenario": [1, 2], "Undetected Impact": [90, 120], "Probability": [0.25, 0.75]}
        ),
    )
    assert rows(imported, "scenarios") == [("1", 90, 0.25), ("2", 120, 0.75)]
    assert rows(imported, "costs") == [("J-4", 100), ("J-9", 200)]


def test_in_an_impact_array_nan_is_undetected_and_zero_is_a_figure():
    matrix = Matrix(np.array([[0, 25.5], [np.nan, 7]]), [1, 2], ["J-4", "J-9"])
    imported = read(matrix, kind="impact", values=[90, 120])
    assert rows(imported, "impacts") == IMPACTS
    assert rows(imported, "scenarios") == [("1", 90), ("2", 120)]


def test_an_undetected_impact_is_never_invented():
    imported = load(CHAMA)
    assert "scenarios" not in imported.game
    assert warned(imported, "`undetected=NUMBER`")
    assert 'for 1 scenario: "2"' in refusal(CHAMA + "\n1,-1,90")
    assert rows(load(CHAMA + "\n1,-1,90", undetected=50), "scenarios") == [("1", 90), ("2", 50)]


def test_wst_files_are_checked():
    assert said(load(WST), "add the .nodemap")
    assert "line 8: expected scenario, node, time and impact" in refusal(WST + "2 1 5")
    assert 'no name for the nodes "3"' in refusal(WST, "1 J-4\n", kind="impact")
    assert "give its .impact file" in refusal(file(NODE_MAP, "a.nodemap"))
    assert "no place in a game of the kind budget" in refusal(WST, kind="budget")


def test_the_kind_is_asked_for_when_the_files_do_not_show_it():
    assert "`kind=" in refusal("Name,a,b\nx,0.1,0.2")
