"""Small files for the readers' tests, and views of what was read."""

import io
import json
import zipfile

import openpyxl
import pytest

from equator.formats import File, read
from equator.model.errors import InvalidInput


def file(content, name="file"):
    if isinstance(content, File):
        return content
    if isinstance(content, dict | list):
        content = json.dumps(content)
    return File(name, content.encode() if isinstance(content, str) else content)


def load(*contents, **options):
    return read(*map(file, contents), **options)


def refusal(*contents, **options):
    with pytest.raises(InvalidInput) as caught:
        load(*contents, **options)
    return str(caught.value)


def roads(imported):
    """Each edge as `a>b` if it is one-way and `a-b` if not, in order."""
    edges = imported.game["edges"]
    return [f"{e['from']}{'>' if e.get('directed') else '-'}{e['to']}" for e in edges]


def rows(imported, field):
    return sorted(tuple(row.values()) for row in imported.game[field])


def said(imported, words):
    return any(words in note for note in imported.notes)


def warned(imported, words):
    return any(note.startswith("Warning: ") and words in note for note in imported.notes)


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    if edit:
        edit(book)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def archive(members):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, content in members.items():
            zipped.writestr(name, content)
    return saved.getvalue()


def line(*points, **properties):
    geometry = {"type": "LineString", "coordinates": points}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def point(x, y, **properties):
    geometry = {"type": "Point", "coordinates": [x, y]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def layer(*features, **members):
    return {"type": "FeatureCollection", "features": features, **members}
