"""Small files for the readers' tests, and views of what was read."""

import io
import json
import re
import zipfile

import openpyxl
import pytest
import xlwt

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


def old_workbook(**sheets):
    book = xlwt.Workbook()
    for title, lines in sheets.items():
        sheet = book.add_sheet(title)
        for row, cells in enumerate(lines):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def open_document(lines, more=""):
    """An .ods of one sheet. `more` is XML to put after its rows."""

    def cell(value):
        kind = 'string"' if isinstance(value, str) else f'float" office:value="{value}"'
        text = f"<text:p>{value}</text:p>"
        return f'<table:table-cell office:value-type="{kind}>{text}</table:table-cell>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in lines)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = f"""<office:document-content {spaces}><office:body><office:spreadsheet>
        <table:table table:name="Plan">{body}{more}</table:table>
        </office:spreadsheet></office:body></office:document-content>"""
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return archive(
        {"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}
    )


def members(data):
    with zipfile.ZipFile(io.BytesIO(data)) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


def strict(data):
    """A workbook as Excel saves it in Strict Open XML."""
    names = rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006/"
    parts = members(data)
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(
        b"<workbook ", b'<workbook conformance="strict" '
    )
    return archive(
        {n: re.sub(names, rb"http://purl.oclc.org/ooxml/\1/", part) for n, part in parts.items()}
    )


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
