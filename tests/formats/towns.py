"""One small town, saved in every format that is read."""

import html
import json
import sqlite3
import tempfile
import warnings
from contextlib import closing
from pathlib import Path

import numpy as np
import pyogrio.raw
import pyproj
import shapely

from equator.formats import File
from tests.formats.files import archive

WEST, EAST = (139.700, 35.690), (139.706, 35.690)
# Two ways lead from the west to the east, since the third is one-way against it.
STREETS = [
    ({"name": "Rue Émile", "oneway": "no"}, [WEST, (139.703, 35.690), EAST]),
    ({"name": "Back Lane", "oneway": "yes"}, [WEST, (139.703, 35.692), EAST]),
    ({"name": "Out Road", "oneway": "-1"}, [WEST, (139.703, 35.688), EAST]),
]


_INDEX = "<kml><NetworkLink><Link><href>layers/roads.kml</href></Link></NetworkLink></kml>"


def moved(run, crs):
    transformer = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    return [transformer.transform(*point) for point in run]


def town(crs="EPSG:4326"):
    return [(tags, shapely.LineString(moved(run, crs))) for tags, run in STREETS]


def written(name, layers, crs="EPSG:4326", **options):
    """The files that GDAL makes of layers, each a list of attributes and a shape."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for title, rows in layers.items():
            labels = list(rows[0][0])
            columns = [np.array([tags[label] for tags, _ in rows], object) for label in labels]
            shapes = shapely.to_wkb([shape for _, shape in rows])
            kind = rows[0][1].geom_type
            path = Path(folder, name.format(title))
            pyogrio.raw.write(
                path, shapes, columns, labels, layer=title, geometry_type=kind, crs=crs, **options
            )
        return [File(path.name, path.read_bytes()) for path in sorted(Path(folder).iterdir())]


def with_sql(geopackage, script):
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(geopackage.data)
        database.executescript(script)
        return File(geopackage.name, database.serialize())


def esri_json(crs="EPSG:4326"):
    features = [
        {"attributes": tags, "geometry": {"paths": [list(shape.coords)]}}
        for tags, shape in town(crs)
    ]
    return {"spatialReference": {"wkid": int(crs.partition(":")[2])}, "features": features}


def wkt_table(crs="EPSG:4326", coded=False):
    shapes = shapely.set_srid([shape for _, shape in town(crs)], int(crs.partition(":")[2]))
    cells = [f"SRID={shapely.get_srid(shape)};{shape.wkt}" for shape in shapes]
    cells = shapely.to_wkb(shapes, hex=True, include_srid=True) if coded else cells
    rows = [f'{t["name"]},{t["oneway"]},"{c}"' for (t, _), c in zip(STREETS, cells, strict=True)]
    return "\n".join(["name,oneway,geom", *rows])


def kml(described=False, extra=""):
    marks = []
    for tags, run in STREETS:
        data = f'<Data name="oneway"><value>{tags["oneway"]}</value></Data>'
        data = f"<ExtendedData>{data}</ExtendedData>"
        if described:
            cells = f"<table><tr><td>oneway</td>\n<td>{tags['oneway']}</td></tr></table>"
            data = f"<description>{html.escape(cells)}</description>"
        coordinates = "\n ".join(f"{x},{y},0" for x, y in run)
        shape = f"<LineString><coordinates>{coordinates}</coordinates></LineString>"
        marks.append(f"<Placemark><name>{tags['name']}</name>{data}{shape}</Placemark>")
    body = f"<Folder><name>Streets</name>{''.join(marks)}</Folder>{extra}"
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def elements(streets=STREETS, sign=1):
    """OpenStreetMap's nodes and ways, as Overpass writes them in JSON."""
    points = dict.fromkeys(point for _, run in streets for point in run)
    ids = {point: sign * number for number, point in enumerate(points, 1)}
    nodes = [{"type": "node", "id": n, "lon": x, "lat": y} for (x, y), n in ids.items()]
    ways = [
        {
            "type": "way",
            "id": n,
            "nodes": list(map(ids.get, run)),
            "tags": {"highway": "primary"} | tags,
        }
        for n, (tags, run) in enumerate(streets, 1)
    ]
    return nodes + ways


def osm_xml(rows):
    text = ""
    for row in rows:
        if row["type"] == "node":
            text += f'<node id="{row["id"]}" lon="{row["lon"]}" lat="{row["lat"]}"/>\n'
        else:
            text += f'<way id="{row["id"]}">' + "".join(f'<nd ref="{n}"/>' for n in row["nodes"])
            text += "".join(f'<tag k="{k}" v="{v}"/>' for k, v in row["tags"].items()) + "</way>\n"
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n{text}</osm>'


def pbf(rows, compression="zlib"):
    import osmium

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "town.osm.pbf")
        with osmium.SimpleWriter(
            osmium.io.File(str(path), f"pbf,pbf_compression={compression}")
        ) as writer:
            for element in osmium.FileProcessor(
                osmium.io.FileBuffer(osm_xml(rows).encode(), "osm")
            ):
                writer.add(element)
        return path.read_bytes()


def geo_frame(crs="EPSG:4326"):
    import geopandas

    tags, shapes = zip(*town(crs), strict=True)
    return geopandas.GeoDataFrame(list(tags), geometry=list(shapes), crs=crs)


def one(content, name="town"):
    content = json.dumps(content) if isinstance(content, dict) else content
    return [File(name, content.encode() if isinstance(content, str) else content)]


IN_ANY_SYSTEM = {
    "geojson": lambda crs: written("roads.geojson", {"roads": town(crs)}, crs),
    "geopackage": lambda crs: written("roads.gpkg", {"roads": town(crs)}, crs),
    "shapefile": lambda crs: written("roads.shp", {"roads": town(crs)}, crs),
    "zipped shapefile": lambda crs: one(archive(dict(written("a.shp", {"a": town(crs)}, crs)))),
    "esri json": lambda crs: one(esri_json(crs)),
    "wkt": lambda crs: one(wkt_table(crs)),
    "wkb": lambda crs: one(wkt_table(crs, coded=True)),
    "geodataframe": lambda crs: [geo_frame(crs)],
}
IN_WGS_84 = {
    "kml": lambda: one(kml()),
    "kml from arcgis": lambda: one(kml(described=True)),
    "kmz": lambda: one(archive({"doc.kml": kml(), "files/icon.png": "x"}), "town.kmz"),
    "kmz from qgis": lambda: one(
        archive({"doc.kml": _INDEX, "layers/roads.kml": kml()}), "town.kmz"
    ),
    "osm xml": lambda: one(osm_xml(elements())),
    "osm xml in utf-16": lambda: one(osm_xml(elements()).encode("utf-16")),
    "osm xml with nodes last": lambda: one(osm_xml(elements()[::-1])),
    "osm xml from an editor": lambda: one(osm_xml(elements(sign=-1))),
    "osm pbf": lambda: one(pbf(elements())),
    "overpass json": lambda: one({"elements": elements()}),
}
