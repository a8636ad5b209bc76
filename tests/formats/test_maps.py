"""The formats in which streets are published."""

import bz2
import subprocess
import sys

import pytest
import shapely

import equator
from equator.formats import File, read
from equator.formats.text.compression import TooLarge
from tests.formats import towns
from tests.formats.files import archive, file, layer, line, load, refusal, roads, said, warned
from tests.formats.towns import EAST, WEST, elements, osm_xml, town, written

PLACES = {
    "sources": file(f"lon,lat\n{WEST[0]},{WEST[1]}"),
    "targets": file(f"name,lon,lat,value\nBank,{EAST[0]},{EAST[1]},12"),
}
BANK = [({"name": "Bank", "value": "12"}, shapely.Point(EAST))]
RIVER = [({"name": "Brook"}, shapely.LineString([WEST, (139.703, 35.695), EAST]))]


def assert_is_the_town(*files, **options):
    game = read(*files, **PLACES | options).game
    drawn = {edge["name"]: (edge["geometry"][0], "directed" in edge) for edge in game["edges"]}
    assert drawn == {
        "Rue Émile": (pytest.approx(WEST, abs=2e-7), False),
        "Back Lane": (pytest.approx(WEST, abs=2e-7), True),
        "Out Road": (pytest.approx(EAST, abs=2e-7), True),
    }
    assert equator.solve(game | {"resources": 1}).value == pytest.approx(6)


# Metres, and the degrees of the Tokyo datum, which lie 460 m from those of WGS 84.
@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:32654", "EPSG:4301"])
@pytest.mark.parametrize("form", towns.IN_ANY_SYSTEM)
def test_one_map_in_each_format_and_system_gives_one_value(form, crs):
    assert_is_the_town(*towns.IN_ANY_SYSTEM[form](crs))


@pytest.mark.parametrize("form", towns.IN_WGS_84)
def test_one_map_in_each_format_that_has_one_system_gives_that_value(form):
    assert_is_the_town(*towns.IN_WGS_84[form]())


def test_places_follow_their_own_system_and_a_note_tells_of_another_datum():
    streets = written("roads.gpkg", {"roads": town("EPSG:4301")}, "EPSG:4301")
    ((x, y),) = towns.moved([EAST], "EPSG:4301")
    metres = [({"value": "12"}, shapely.Point(towns.moved([EAST], "EPSG:3857")))]
    for targets in (file(f"x,y\n{x},{y}"), written("t.shp", {"t": metres}, "EPSG:3857")):
        imported = read(*streets, targets=targets)
        (target,) = imported.game["targets"]
        assert (target["x"], target["y"]) == pytest.approx(EAST, abs=2e-7)
    assert said(imported, 'from "EPSG:4301"')
    assert said(read(*streets, **PLACES), "as WGS 84's, which the map's are not")


def test_layers_in_different_systems_make_one_network():
    one = written("a.geojson", {"a": town()[:1]})
    assert_is_the_town(*one, *written("b.gpkg", {"b": town("EPSG:32654")[1:]}, "EPSG:32654"))


def test_a_shapefile_is_read_by_its_path_its_parts_or_its_folder(tmp_path):
    for name, data in written("{}.shp", {"streets": town(), "banks": BANK}):
        (tmp_path / name).write_bytes(data)
    (tmp_path / "streets.shp.xml").write_text("<metadata/>")
    assert_is_the_town(tmp_path / "streets.shp", targets=tmp_path / "banks.shp")
    assert_is_the_town(*tmp_path.glob("streets.*"))
    assert_is_the_town(tmp_path, targets=None)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "cp850"])
def test_a_shapefile_keeps_its_accents(encoding):
    parts = written("roads.shp", {"roads": town()}, encoding=encoding.upper())
    assert_is_the_town(*parts)
    unmarked = [part for part in parts if not part.name.endswith("cpg")]
    assert_is_the_town(*unmarked, encoding=encoding if encoding == "cp850" else None)


@pytest.mark.parametrize("extension", ["shp", "shx", "dbf"])
def test_a_shapefile_with_a_part_cut_short_or_missing_is_never_read_in_silence(extension):
    parts = dict(written("roads.shp", {"roads": town()}))
    whole = parts.pop(name := f"roads.{extension}")
    others = [File(*part) for part in parts.items()]
    assert f"the .{extension} is" in refusal(File(name, whole[:-9]), *others)
    if extension == "dbf":
        assert warned(load(*others), ".dbf is missing")
    else:
        assert f"lacks its .{extension}" in refusal(*others)


def test_the_layers_of_a_geopackage_are_told_apart_or_asked_about():
    (book,) = written("city.gpkg", {"roads": town(), "rivers": RIVER, "banks": BANK})
    assert_is_the_town(book, targets=None)
    assert_is_the_town(book, targets=book)
    (book,) = written("city.gpkg", {"north": town()[:2], "south": town()[2:], "plan": RIVER})
    assert '"north", "south", "plan" all hold lines' in refusal(book)
    assert_is_the_town(book, layer="North,south")
    assert 'no layer "east", only "north"' in refusal(book, layer="east")


def test_the_layers_of_a_zip_may_be_chosen_too():
    zipped = archive(dict(written("{}.shp", {"now": town(), "plan": RIVER})))
    assert "`layer=now`" in refusal(zipped)
    assert_is_the_town(zipped, layer="now")


def test_a_kml_folder_of_rivers_is_skipped_and_one_of_targets_is_read():
    river = (
        "<LineString><coordinates>139.7,35.69 139.7,35.7 139.706,35.69</coordinates></LineString>"
    )
    bank = "<name>Bank</name><Point><coordinates>139.706, 35.69</coordinates></Point>"
    folders = {"Rivers": river, "Targets": bank}
    extra = "".join(
        f"<Folder><name>{n}</name><Placemark>{p}</Placemark></Folder>" for n, p in folders.items()
    )
    game = load(towns.kml(extra=extra)).game
    assert len(game["edges"]) == 3
    assert game["targets"] == [{"x": 139.706, "y": 35.69, "name": "Bank"}]


def test_no_link_in_a_file_is_followed(tmp_path):
    other = tmp_path / "other.kml"
    other.write_text(towns.kml().replace("Back Lane", "Secret Lane"))
    link = f"<NetworkLink><Link><href>{other.as_uri()}</href></Link></NetworkLink>"
    imported = load(towns.kml(extra=link))
    assert "Secret" not in str(imported.game)
    assert warned(imported, "not followed")
    source = f'<OGRVRTLayer name="Streets"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    virtual = f"<OGRVRTDataSource>{source}</OGRVRTDataSource>"
    assert "<OGRVRTDataSource>, not GraphML" in refusal(file(virtual, "roads.gpkg"))
    parts = dict(written("roads.shp", {"roads": town()})) | {"roads.shp": virtual}
    assert "the .shp is damaged" in refusal(archive(parts))
    crs = f"+proj=longlat +ellps=bessel +nadgrids={tmp_path}/grid.gsb"
    assert "no known coordinate system" in refusal(layer(line([0, 0], [1, 0])), crs=crs)


def test_no_view_or_virtual_table_of_a_geopackage_is_run(tmp_path):
    (book,) = written("city.gpkg", {"roads": town()})
    view = """CREATE VIEW again AS SELECT * FROM roads;
        INSERT INTO gpkg_contents (table_name, data_type) VALUES ('again', 'features')"""
    assert warned(load(towns.with_sql(book, view)), 'skipped the views "again"')
    linked = f"""PRAGMA writable_schema = 1; INSERT INTO sqlite_master VALUES
        ('table', 'v', 'v', 0, 'CREATE VIRTUAL TABLE v USING VirtualOGR("{tmp_path}/a.csv")')"""
    assert '"v" is no plain table' in refusal(towns.with_sql(book, linked))


@pytest.mark.parametrize("form", ["geopackage", "esri json", "kml", "kmz", "osm xml", "osm pbf"])
def test_a_map_that_is_cut_short_is_refused_by_name(form):
    ((_, data),) = (
        towns.IN_WGS_84[form]()
        if form in towns.IN_WGS_84
        else towns.IN_ANY_SYSTEM[form]("EPSG:4326")
    )
    for share in (0.5, 0.9, 0.99):
        assert refusal(File("my map", data[: int(len(data) * share)])).startswith("my map")


def test_a_download_that_the_server_cut_off_is_refused():
    assert "only the first 3" in refusal(towns.esri_json() | {"exceededTransferLimit": True})
    remark = "<remark> runtime error: Query timed out </remark></osm>"
    assert "did not finish" in refusal(osm_xml(elements()).replace("</osm>", remark))


def test_the_size_limit_holds_for_what_a_map_unpacks_to():
    wordy = elements(
        [
            (tags | {f"k{n}": f"{n}" + "x" * 200 for n in range(300)}, run)
            for tags, run in towns.STREETS
        ]
    )
    padded = [*written("a.shp", {"a": town()}), File("a.prj", b" " * 60_000)]
    for data in (towns.pbf(wordy), bz2.compress(osm_xml(wordy).encode()), archive(dict(padded))):
        assert len(data) < 10_000
        assert len(load(data).game["edges"]) == 3
        with pytest.raises(TooLarge):
            load(data, max_bytes=50_000)


def test_deeply_nested_geometry_never_reaches_geos():
    nested = [
        "010700000001000000" * 50_000,
        "GEOMETRYCOLLECTION(" * 50_000 + "POINT(0 0" + ")" * 50_001,
    ]
    table = "from,to,geom\n" + "\n".join(f"a,b,{cell}" for cell in nested)
    assert warned(load(table), "skipped 2 cells")


def way(**tags):
    return osm_xml(
        elements([({"highway": "residential"}, [(0, 0), (0, 1)]), (tags, [(1, 0), (2, 0)])])
    )


@pytest.mark.parametrize(
    ("tags", "drive", "bike", "walk"),
    [
        ({"highway": "residential"}, "-", "-", "-"),
        ({"highway": "service", "service": "alley"}, "-", "-", "-"),
        ({"highway": "footway"}, "", "", "-"),
        ({"highway": "footway", "bicycle": "yes"}, "", "-", "-"),
        ({"highway": "cycleway"}, "", "-", "-"),
        ({"highway": "motorway"}, ">", "", ""),
        ({"highway": "construction"}, "", "", ""),
        ({"access": "private"}, "", "", ""),
        ({"access": "no", "foot": "yes"}, "", "", "-"),
        ({"access": "no", "motor_vehicle": "destination"}, "-", "", ""),
        ({"motor_vehicle": "no"}, "", "-", "-"),
        ({"vehicle": "no", "motorcar": "yes"}, "-", "", "-"),
        ({"oneway": "yes"}, ">", ">", "-"),
        ({"oneway": "-1", "oneway:bicycle": "no"}, "<", "-", "-"),
        ({"oneway": "reversible"}, "-", "-", "-"),
        ({"junction": "roundabout"}, ">", ">", "-"),
    ],
    ids=str,
)
def test_openstreetmap_gives_the_streets_of_a_mode_of_travel(tags, drive, bike, walk):
    for mode, sign in ((None, drive), ("bike", bike), ("walk", walk)):
        expected = {"": [], "-": ["3-4"], ">": ["3>4"], "<": ["4>3"]}[sign]
        assert roads(load(way(**tags), mode=mode)) == ["1-2", *expected]
    assert len(roads(load(way(**tags), mode="all"))) == 2 - (tags.get("highway") == "construction")


def test_ways_meet_at_shared_nodes_and_never_jump_a_missing_one():
    rows = elements([({}, [(0, 0), (1, 0), (2, 0), (3, 0), (4, 0)]), ({}, [(1, 1), (1, 2)])])
    rows[5] |= {"lon": 1, "lat": 0}
    del rows[2]
    assert roads(load(osm_xml(rows))) == roads(load(towns.pbf(rows))) == ["1-2", "4-5", "6-7"]


def test_a_way_that_an_editor_deleted_is_gone():
    assert roads(load(way().replace('<way id="2"', "<way action='delete' id='2'"))) == ["1-2"]


def test_a_table_or_a_job_loads_no_library_for_maps():
    script = """import sys
from equator.formats import read
read(b"channel,customer,p\\ntv,a,0.1"), read({"kind": "budget"})
heavy = {"shapely", "pyogrio", "osmium", "pyproj", "networkx", "openpyxl", "python_calamine"}
assert not (heavy | {"numpy"}) & set(sys.modules), heavy & set(sys.modules)
read(b"from,to\\na,b", sources=["a"])
assert not heavy & set(sys.modules), heavy & set(sys.modules)"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
