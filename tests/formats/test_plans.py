"""A user's own plan, from the tables that people keep it in."""

import pytest

from equator.formats.options import Reading
from equator.formats.plans import read_plan
from equator.model.errors import InvalidInput
from tests.formats.files import file, workbook

MEDIA = {
    "kind": "budget",
    "reach": [["TV", "ann", 0.1], {"channel": "Web", "customer": "ann"}, ["Radio", "ann", 0.1]],
    "costs": [["TV", 1000], {"id": "Web", "cost": 0.1}],
}
TOWN = {
    "kind": "network",
    "edges": [
        {"from": "a", "to": "b", "name": "High Street"},
        {"from": "b", "to": "c", "name": "Low Street"},
        {"from": "c", "to": "d", "name": "Low Street"},
    ],
    "junctions": ["b"],
}


def actions(content, game, reading=None):
    plan = read_plan(*file(content, "plan.csv"), reading or Reading(), game)
    return [action["items"] for action in plan]


@pytest.mark.parametrize(
    ("text", "plan"),
    [
        ("tv\nweb", [(1, ["tv", "web"])]),
        ("Channel;Units\ntv;2\nweb;0", [(1, ["tv", "tv"])]),
        ("sample,id,from,to,units\n1,'-4,a,b,1\n2,,,,", [(0.5, ["-4"]), (0.5, [])]),
        ("day,id,probability\nMon,a,25%\nMon,b,\nTue,c,75%", [(0.25, ["a", "b"]), (0.75, ["c"])]),
        ('{"plan": [{"probability": 1, "items": ["a"]}]}', [(1, ["a"])]),
    ],
)
def test_a_plan_is_a_list_a_roster_or_json(text, plan):
    expected = [{"probability": chance, "items": items} for chance, items in plan]
    assert read_plan("plan", text.encode(), Reading()) == expected


@pytest.mark.parametrize(
    "content",
    [
        "Channel,Units\nTV,2\nWeb,3\nRadio,",
        "Medium,Spots\ntv,2\nWEB,3\nTotal,5",
        "TV,2\nWeb,3",
        "Kanal,Anzahl\nTV,2\nWeb,3",
        'Channel,Spend ($)\nTV,"$2,000.00"\nWeb,$0.30\nRadio,0',
        "Channel,Cost\nTV,2000\nWeb,0.3",
        "Channel,Spend,Units\nTV,1,2\nWeb,1,3",
        "TV,Web,Radio\n2,3,",
        workbook(Notes=[["Ask sales"]], Plan=[["Channel", "Budget"], ["TV", 2000], ["Web", 0.3]]),
    ],
    ids=range(9),
)
def test_a_media_plan_is_in_units_or_in_money(content):
    assert actions(content, MEDIA) == [["TV", "TV", "Web", "Web", "Web"]]


@pytest.mark.parametrize("header", ["units", "spend"])
def test_a_row_with_no_figure_is_named_in_a_note(header):
    reading = Reading()
    assert actions(f"channel,{header}\nTV,n/a\nWeb,1", MEDIA, reading)[0][0] == "Web"
    assert any("no units" in note and '"TV"' in note for note in reading.notes)


def test_spend_that_buys_no_whole_number_of_units_is_rounded_down_with_a_warning():
    reading = Reading()
    assert actions("channel,spend\nTV,1999", MEDIA, reading) == [["TV"]]
    assert any(note.startswith("Warning") and '"TV"' in note for note in reading.notes)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Street\nhigh street\nb\n1:2", [["0", "node:b", "1:2"]]),
        ("High Street\n2", [["0", "2"]]),
        ("from,to\nb,a\nc,d", [["0", "2"]]),
        ("id,In use,cost\n0,x,500\n1,,500\n2,yes,500", [["0", "2"]]),
        (
            "date,shift,team,id\nMay 1,day,A,0\nMay 1,night,A,1\nMay 2,day,A,2",
            [["0"], ["1"], ["2"]],
        ),
        ("Day,High Street,b\nMon,x,\nTue,x,x", [["0"], ["0", "node:b"]]),
    ],
)
def test_checkpoints_go_by_id_by_name_or_by_their_ends(content, expected):
    assert actions(content, TOWN) == expected


@pytest.mark.parametrize(
    ("content", "game", "words"),
    [
        (
            "street\nLow Street",
            TOWN,
            'row 2, column "street": "Low Street" could be any of "1", "2"',
        ),
        ("street\nHihg Street", TOWN, 'did you mean "High Street"?'),
        ("channel,spend\nRadio,5", MEDIA, 'needs the price of "Radio"'),
        ("channel,units\nTV,1.5", MEDIA, "1.5 is not a whole number"),
        ("channel,units\nTV,1e9", MEDIA, "at most 10,000,000 units"),
        ('[{"items": ', MEDIA, "cut short"),
    ],
)
def test_a_wrong_plan_is_refused_by_file_and_row(content, game, words):
    with pytest.raises(InvalidInput) as caught:
        actions(content, game)
    assert str(caught.value).startswith("plan.csv")
    assert words in str(caught.value)
