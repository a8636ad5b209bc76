"""Recognize a file by its content, and parse it into whatever it holds."""

import codecs
import re
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from equator.formats.networks import geojson, graphs
from equator.formats.networks.graphml import read_graphml
from equator.formats.networks.lines import Lines
from equator.formats.networks.roads import Network
from equator.formats.networks.tntp import is_tntp, read_tntp
from equator.formats.options import Reading, quoted, refusal, some
from equator.formats.pairs import wst
from equator.formats.pairs.files import Array
from equator.formats.tables.delimited import read_delimited
from equator.formats.tables.frames import records_table, table_of
from equator.formats.tables.table import Table
from equator.formats.tables.workbook import is_workbook, read_workbook
from equator.formats.text.compression import TooLarge, inflate, is_zip, unzip
from equator.formats.text.decoding import decode, marked_encoding, parse_json
from equator.model.errors import InvalidInput


@dataclass
class JobFile:
    name: str
    job: dict[str, Any]


Document = Network | Lines | Table | Array | wst.ImpactFile | wst.NodeMap | JobFile

_DATA = re.compile(r".*\.([ct]sv|txt|tab|dat|(geo)?jsonl?|graphml|xml|xlsx|tntp|impact|nodemap|gz)")
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file; save it as .xlsx or CSV",
    b"\x00\x00\x27\x0a": "a shapefile; export the layer as GeoJSON",
    b"SQLite format 3": "a GeoPackage or other database; export the layer as GeoJSON",
    b"PAR1": "a Parquet file; save it as CSV, or pass it from Python as a data frame",
    b"%PDF": "a PDF; save the table as CSV or .xlsx",
}


def is_data(path: str) -> bool:
    """Whether a file in a folder or an archive is worth opening."""
    parts = PurePosixPath(path.lower()).parts or ("",)
    hidden = any(part.startswith((".", "__macosx", "~$")) for part in parts)
    prose = parts[-1].startswith(("readme", "licen", "notice"))
    return not hidden and not prose and bool(_DATA.fullmatch(parts[-1]))


def parse_bundle(name: str, files: dict[str, bytes], reading: Reading) -> list[Document]:
    """The files of a folder or an archive, not all of which need be about the game."""
    documents = [
        document
        for path, data in files.items()
        for document in parse_file(path, data, reading, nested=True)
    ]
    for document in documents:
        if isinstance(document, Table) and len(documents) > 1:
            document.optional = True
    if not documents:
        raise refusal(name, "there is no table, GraphML, GeoJSON or other known file in it")
    return documents


def parse_file(name: str, data: bytes, reading: Reading, nested: bool = False) -> list[Document]:
    try:
        data = inflate(data, reading.max_bytes - reading.spent)
        members = unzip(data, reading.max_bytes - reading.spent) if is_zip(data) else None
    except TooLarge:
        raise TooLarge(reading.max_bytes) from None
    except InvalidInput as error:
        raise refusal(name, str(error)) from None
    if members is None:
        reading.spend(len(data))
        return _parse_text(name, _text(name, data, reading), reading)
    if is_workbook(members):
        reading.spend(sum(map(len, members.values())))
        return list(read_workbook(name, data, members, reading))
    if "content.xml" in members or "xl/workbook.bin" in members:
        raise refusal(name, "this kind of spreadsheet is not read; save it as .xlsx or CSV")
    if nested:
        raise refusal(name, "this is an archive inside another; unpack it first")
    if any(path.lower().endswith(".shp") for path in members):
        raise refusal(name, "this is a shapefile; export the layer as GeoJSON")
    if skipped := [path for path in members if not is_data(path) and "__MACOSX" not in path]:
        reading.note(name, f"skipped {some(skipped)}")
    return parse_bundle(name, {p: file for p, file in members.items() if is_data(p)}, reading)


def parse_document(name: str, document: Any, reading: Reading) -> list[Document]:
    """What parsed JSON holds."""
    if isinstance(document, dict):
        if "game" in document or "solver" in document:
            return [JobFile(name, document)]
        if "kind" in document or {"sources", "targets"} <= document.keys():
            return [JobFile(name, {"game": document})]
        if document.get("type") in geojson.TYPES:
            return list(geojson.read_geojson(name, document, reading))
        if "links" in document or "edges" in document:
            return [graphs.network_of(graphs.from_node_link(name, document, reading), reading)]
    elif isinstance(document, list) and document:
        if all(isinstance(row, dict) and row.get("type") == "Feature" for row in document):
            return parse_document(
                name, {"type": "FeatureCollection", "features": document}, reading
            )
        if all(isinstance(row, dict) for row in document):
            return [records_table(name, document, reading)]
        if all(isinstance(row, list | tuple) and len(row) == len(document[0]) for row in document):
            table = table_of(name, document[0], document[1:], reading)
            table.header_line, table.lines = 1, [line + 1 for line in table.lines]
            return [table]
    keys = f" (its keys are {some(document)})" if isinstance(document, dict) and document else ""
    raise refusal(name, f"this JSON is no job, GeoJSON, node-link graph or list of rows{keys}")


def _parse_text(name: str, text: str, reading: Reading) -> list[Document]:
    # A comment does not make JSON a table, though parsing will refuse it.
    start = re.sub(r"(?m)^\s*(//|#|/\*|```).*", "", text[:1000]).lstrip()
    if start.startswith("{") or re.match(r"\[\s*[\[{\]]", start):
        return parse_document(name, _json(name, text), reading)
    if is_tntp(text):
        network = read_tntp(name, text, reading)
        if network is None:
            reading.note(name, "skipped: TNTP trips play no part in a game")
        return [network] if network else []
    if re.match(r"<[?!a-zA-Z]", start):
        return [graphs.network_of(read_graphml(name, text, reading), reading)]
    if wst.is_impact_file(text):
        return [wst.ImpactFile(name, text)]
    # A node map reads like an edge list, so it takes the kind of game or its name to tell.
    water = reading.kind == "impact" or name.lower().endswith(".nodemap")
    if water and (node_map := wst.as_node_map(name, text)):
        return [node_map]
    return [read_delimited(name, text, reading)]


def _json(name: str, text: str) -> Any:
    try:
        # One value a line, as GeoJSON sequences and JSON Lines have.
        if re.match(r"\s*\x1e?\{.*\}\s*\n\s*\x1e?\{", text[:1_000_000]):
            return [parse_json(line) for line in re.split("[\n\x1e]", text) if line.strip()]
        return parse_json(text)
    except InvalidInput as error:
        raise refusal(name, str(error)) from None


def _text(name: str, data: bytes, reading: Reading) -> str:
    """Decoded, and with every line ending in a line feed."""
    for magic, what in _FOREIGN.items():
        if data.startswith(magic):
            raise refusal(name, f"this is {what}")
    encoding = marked_encoding(data)
    if encoding is None and b"\0" in data:
        raise refusal(name, "this is not text; save a table as CSV or .xlsx, a map as GeoJSON")
    declared = re.match(rb"""\s*<\?xml[^>]{0,80}encoding=["']([\w.-]+)""", data[:200])
    encoding = encoding or reading.options.encoding
    if declared and not declared[1].lower().startswith(b"utf"):
        encoding = encoding or declared[1].decode()
    try:
        text = decode(data, encoding or "utf-8")
    except InvalidInput as error:
        if encoding:
            raise refusal(name, str(error)) from None
        text = _legacy_text(name, data, reading)
    except (LookupError, ValueError):
        raise refusal(name, f"{quoted(encoding or '')} is no known encoding") from None
    if not text.strip():
        raise refusal(name, "the file is empty")
    if re.search("[\0\ud800-\udfff]", text):
        raise refusal(name, f"this is not {encoding} text; save it as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _legacy_text(name: str, data: bytes, reading: Reading) -> str:
    """Windows-1252, unless whole words of high bytes betray another alphabet."""
    lenient = data.decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", lenient)) >= lenient.count("\ufffd"):
        line = lenient.count("\n", 0, lenient.index("\ufffd")) + 1
        cause = "the text is UTF-8 but for a stray byte here; retype this line and save the file"
        raise refusal(f"{name}, line {line}", cause)
    word = re.search(rb"[A-Za-z]{0,20}[\x80-\xff][\x80-\xffA-Za-z]{0,20}", data)
    assert word is not None
    line = data.count(b"\n", 0, word.start()) + 1
    if re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", data):
        from charset_normalizer import from_bytes

        guess = from_bytes(data[:100_000]).best()
        example = codecs.lookup(guess.encoding).name if guess else "cp1251"
        raise refusal(
            f"{name}, line {line}",
            "the text is neither UTF-8 nor Windows-1252; save it as UTF-8, or name its encoding, "
            f"which may be option `encoding={example}`",
        )
    reading.note(
        name,
        f"the text is not UTF-8, so it was read as Windows-1252; if line {line} should not have "
        f"{quoted(word[0].decode('cp1252'))}, name the encoding, as in option `encoding=cp1250`",
    )
    return data.decode("cp1252")
