"""Prices, minimums, things in place, bans and groups, from the columns that people have."""

import pytest

from tests.formats.files import file, load, refusal, rows, said, warned, workbook

LONG = "channel,customer,reach\ntv,ann,0.2\ntv,bo,0.1\nweb,bo,0.5\npress,ann,0.3"
REACH = [("press", "ann", 0.3), ("tv", "ann", 0.2), ("tv", "bo", 0.1), ("web", "bo", 0.5)]
PRICES = [("press", 0), ("tv", 9000), ("web", 0.5)]
COVERS = "site,item\nmast,gate\nmast,yard\nroof,yard\npole,shed"
IMPACTS = "Scenario,Sensor,Impact\n1,mast,0\n1,roof,5\n2,pole,7\n1,-1,9\n2,-1,9"


@pytest.mark.parametrize(
    "files",
    [
        [LONG, "Channel,Cost\ntv,9000\nweb,0.5\npress,0"],
        [LONG, 'Name;Preis (EUR)\ntv;"9.000,00 €"\nweb;0,50\npress;0'],
        [LONG, 'Channel,Rate\ntv,"$9,000"\nweb,$0.5\npress,$0'],
        [LONG, "Medium,Owner,Cost per insertion\ntv,A,$9000\nweb,B,$0.50\npress,A,$0"],
        [
            "Channel,Price,Segment,Reach\ntv,9000,ann,.2\ntv,,bo,.1\nweb,.5,bo,.5\npress,0,ann,.3",
        ],
        [",ann,bo,Unit price\ntv,0.2,0.1,9000\nweb,0,0.5,0.5\npress,0.3,,0"],
        [",tv,web,press\nPrice per spot,9000,0.5,0\nann,0.2,,0.3\nbo,0.1,0.5,"],
        [
            workbook(
                Rates=[["Channel", "Price"], *PRICES],
                Reach=[[None, "tv", "web", "press"], ["ann", 0.2, 0, 0.3], ["bo", 0.1, 0.5]],
                People=[["Audience", "Size"], ["ann", 1], ["bo", 1]],
            )
        ],
    ],
    ids=range(8),
)
def test_prices_come_from_a_table_a_column_a_margin_or_a_sheet(files):
    imported = load(*files, kind="budget")
    assert rows(imported, "reach") == REACH
    assert rows(imported, "costs") == PRICES
    assert not warned(imported, "")


@pytest.mark.parametrize(
    "costs",
    [
        file("tv,9000\nweb,0.5\npress,0"),
        file("Kanal,Betrag\ntv,9000\nweb,.5\npress,0"),
        dict(PRICES),
    ],
)
def test_a_table_given_as_costs_needs_no_known_header(costs):
    assert rows(load(LONG, costs=costs), "costs") == PRICES


def test_a_column_that_may_be_a_price_gets_a_warning_that_says_how_to_use_it():
    rates = "Channel,CPM,Max units\ntv,9000,1\nweb,0.5,\npress,0,"
    assert "costs" not in load(LONG, rates).game
    assert warned(load(LONG, rates), "`columns=cost=CPM`")
    assert rows(load(LONG, rates, columns="cost=CPM"), "costs") == PRICES
    assert rows(load(LONG, rates, price_column="cpm"), "costs") == PRICES


def test_a_missing_or_misspelt_price_gets_a_warning():
    imported = load(LONG, "channel,cost\nTV,9000\nweb,1\npress,")
    assert warned(imported, 'no price for 2 channels ("tv", "press"), so each costs 1')
    assert warned(imported, 'is "TV" meant to be "tv"?')


@pytest.mark.parametrize(
    "files",
    [
        [LONG, "Channel,Min units,Max units\ntv,0,4\nweb,,\npress,2,3"],
        [LONG, "Channel,Min,Max\ntv,0,4\npress,2,3"],
        [LONG, "Channel,Committed,Cap\ntv,no,4\npress,2,3"],
        [LONG, "Channel,Cost,Min spend,Max spend\ntv,.1,,.4\nweb,1,,\npress,.1,.15,.3"],
        ["Channel,ann,bo,Min,Max\ntv,0.2,0.1,0,4\nweb,0,0.5,,\npress,0.3,,2,3"],
        ["Customer,tv,web,press\nann,0.2,,0.3\nbo,0.1,0.5,\nMinimum,0,,2\nMaximum,4,,3"],
    ],
    ids=range(6),
)
def test_least_and_most_units(files):
    imported = load(*files)
    assert rows(imported, "reach") == REACH
    assert imported.game["required"] == ["press", "press"]
    assert rows(imported, "channels") == [("press", 3), ("tv", 4), ("web",)]


def test_a_large_minimum_is_a_limit_and_not_a_long_list():
    game = load(LONG, "channel,min\ntv,50000").game
    assert game["limits"] == [{"items": ["tv"], "min": 50000, "name": "tv"}]


def test_an_audience_that_is_named_like_a_rule_is_still_an_audience():
    imported = load("Channel,Existing,Price conscious,Region 1\ntv,0.2,10%,1")
    assert [row[1] for row in rows(imported, "reach")] == [
        "Existing",
        "Price conscious",
        "Region 1",
    ]


@pytest.mark.parametrize("pairs", [COVERS, IMPACTS])
@pytest.mark.parametrize(
    "sites",
    [
        "Sensor,Installed,Banned\nmast,yes,\nroof,no,x\npole,,",
        "Site,Existing,Allowed\nmast,TRUE,yes\nroof,FALSE,no\npole,FALSE,yes",
        "id,Status\nmast,Existing\nroof,Excluded\npole,Candidate",
        "Location,Min,Max\nmast,1,1\nroof,0,0\npole,0,1",
    ],
)
def test_sites_in_place_and_banned(pairs, sites):
    imported = load(pairs, sites)
    assert imported.game["required"] == ["mast"]
    assert imported.game["limits"] == [{"items": ["roof"], "max": 0, "name": "banned"}]
    assert not warned(imported, "")


@pytest.mark.parametrize("pairs", [COVERS, IMPACTS])
@pytest.mark.parametrize(
    "files",
    [
        ["Site,Region\nmast,North\nroof,North\npole,South", "Region,Min,Max\nNorth,,1\nSouth,1,"],
        ["Zone,Max,Min\nNorth,1,\nSouth,,1", "Site,Zone\nmast,North\nroof,North\npole,South"],
        ["Site,Group,Group min,Group max\nmast,North,,1\nroof,North,,\npole,South,1,"],
    ],
    ids=range(3),
)
def test_groups_and_their_limits(pairs, files):
    imported = load(pairs, *files, kind="coverage" if pairs == COVERS else "impact")
    assert imported.game["limits"] == [
        {"items": ["mast", "roof"], "max": 1, "name": "North"},
        {"items": ["pole"], "min": 1, "name": "South"},
    ]
    assert not warned(imported, "")


def test_groups_may_cross_and_without_limits_they_get_a_warning():
    imported = load(LONG, "Channel,Group,Region\ntv,video,north;south\nweb,video,south")
    assert imported.groups == {"video": ["tv", "web"], "north": ["tv"], "south": ["tv", "web"]}
    assert warned(imported, "add a table with the columns group, min and max")


def test_a_table_of_sites_and_regions_alone_is_what_they_cover():
    assert rows(load("Camera,Region\nmast,North", kind="coverage"), "covers") == [
        ("mast", "North", 1)
    ]


def test_rules_from_a_table_are_added_to_those_of_a_job():
    game = {"kind": "budget", "reach": REACH, "required": ["web"]}
    assert load(game, "channel,min\ntv,1").game["required"] == ["web", "tv"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("channel,cost\ntv,-5", 'row 2, column "cost": "-5" is negative'),
        ("channel,cost\ntv,5\ntv,6", 'row 3, column "cost": "tv" had 5 before'),
        ("channel,min,max\ntv,5,4", 'row 2, column "min": "tv" must have 5 units, but may have'),
        ("channel,required,banned\ntv,x,x", "must have 1 unit, but is banned"),
        ("channel,min\ntv,1.5", "1.5 is not a whole number"),
        ("channel,required\nTV,yes", 'row 2: "TV" is no channel of this game; did you mean "tv"?'),
        ("channel,installed\ntv,soon", '"soon" is neither yes nor no'),
        ("channel,min spend\ntv,500", 'needs the price of "tv"'),
        ("group,max\nvideo,2", 'row 2: no channel is in the group "video"'),
        ("Segment,Value,Min value\nann,,2", 'row 2, column "Value": "ann" has a minimum of 2'),
        ("Segment,Value,Min value\nann,1,2", 'row 2, column "Min value": 2 is above the value'),
    ],
)
def test_a_rule_that_cannot_hold_is_refused_by_file_row_and_column(text, words):
    message = refusal(LONG, file(text, "side.csv"))
    assert message.startswith("side.csv, ")
    assert words in message


DISTANCES = {
    "long": "Site,Item,Distance\nA,n,100\nA,e,9000\nB,n,8000\nC,e,500\nC,w,501",
    "kilometres": "Site,Item,Distance (km)\nA,n,.1\nA,e,9\nB,n,8\nC,e,.5\nC,w,.501",
    "unknown names": "Wache,Ort,Weg\nA,n,100\nA,e,9000\nB,n,8000\nC,e,500\nC,w,501",
    "unknown ids": "Distance,Wache,Ort\n100,A,n\n9000,A,e\n8000,B,n\n500,C,e\n501,C,w",
    "spopt": ",distance,name,DestinationName\n1,1,A,n\n2,800,B,n\n3,500,C,e\n4,501,C,w",
    "matrix": "Site,n,e,w\nA,0,9000,inf\nB,8000,,900\nC,700,500,501",
    "matrix by items": "Item,A,B,C,Population\nn,0,800,700,5\ne,900,,500,6\nw,600,900,501,7",
}


@pytest.mark.parametrize("how", DISTANCES)
def test_a_radius_turns_distances_into_cover_and_is_asked_for(how):
    assert "`radius=" in refusal(DISTANCES[how], kind="coverage")
    covers = rows(load(DISTANCES[how], kind="coverage", radius=500), "covers")
    assert [row for row in covers if row[2]] == [("A", "n", 1), ("C", "e", 1)]
    assert {row[0] for row in covers} == set("ABC")
    assert {row[1] for row in covers} == set("new")


def test_pairs_with_no_distance_are_counted_in_a_note():
    notes = load("site,item,distance\na,x,1\na,y,\nb,y,2", kind="coverage", radius=5).notes
    assert any(note.endswith("count as out of reach: 1.") for note in notes)


def test_a_radius_that_reaches_nothing_or_has_no_distances_is_refused():
    assert "no distance is within" in refusal(DISTANCES["kilometres"], radius=5)
    assert "a radius needs distances" in refusal(COVERS, radius=5)


def test_figures_beside_covers_are_never_ignored_in_silence():
    assert warned(load("site,item,Entfernung\nA,n,900"), "`columns=distance=Entfernung`")


@pytest.mark.parametrize(("label", "first", "second"), [("Weight", 100, 900), ("p", 0.05, 0.45)])
def test_scenario_weights_are_scaled_to_sum_to_one(label, first, second):
    imported = load(IMPACTS, f"Scenario,{label}\n1,{first}\n2,{second}")
    assert rows(imported, "scenarios") == [("1", 9, 0.1), ("2", 9, 0.9)]
    assert said(imported, "scaled to sum to 1")
    missing = file(f"Scenario,{label}\n1,{first}\n2,", "weights.csv")
    assert f'weights.csv, row 3, column "{label}": "2" has no' in refusal(IMPACTS, missing)


def test_a_rank_is_not_taken_for_a_value():
    imported = load(LONG, "customer,Priority\nann,1\nbo,5")
    assert "customers" not in imported.game
    assert warned(imported, "`columns=value=Priority`")
    chosen = load(LONG, "customer,Priority\nann,1\nbo,5", columns="value=Priority")
    assert rows(chosen, "customers") == [("ann", 1), ("bo", 5)]


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [
        ("TV.", "TV", True),
        ("T.V.", "tv", True),
        ("Café", "Cafe", True),
        ("drive-time", "Drive time", True),
        ("web\u200b", "web", True),
        ("7.0", "7", True),
        ("65+", "65", False),
        ("1-2", "12", False),
        ("-1", "1", False),
    ],
)
def test_ids_that_look_alike(one, other, alike):
    imported = load(f"channel,customer,p\n{one},a,0.1\n{other},b,0.1")
    assert warned(imported, "look alike") == alike
