"""Turn a user's files into the part of a game that they hold."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header

from equator.formats import File, Options, read
from equator.formats.inputs import box_in
from equator.formats.options import Kind, Reading, refusal
from equator.formats.plans import read_plan
from equator.formats.text.compression import MAX_MEMBERS, inflate
from equator.model.errors import InvalidInput
from equator_app.api.limits.uploads import convert_upload
from equator_app.check import import_report, report_geojson

router = APIRouter(tags=["imports"])

_GEOJSON = "application/geo+json"
_ROLES = ("sources", "targets", "values", "costs", "outside", "clip", "plan")
_BINARY = {"type": "string", "format": "binary"}
_PARTS = {"file": {"type": "array", "items": _BINARY}} | dict.fromkeys(_ROLES, _BINARY)
_BODY = {
    "required": True,
    "content": {
        "text/csv": {
            "schema": {"type": "string"},
            "example": "from,to\ngate,bridge\nbridge,bank\n",
        },
        "multipart/form-data": {"schema": {"type": "object", "properties": _PARTS}},
        "application/octet-stream": {"schema": _BINARY},
    },
}


class ImportQuery(Options):
    format: Literal["json", "report", "geojson"] = Field(
        default="json",
        description="report leaves out the game; geojson is the report on a network, as a map.",
    )


class Import(BaseModel):
    game: dict[str, Any] | None = Field(
        None, description="The kind, and the fields that the files hold."
    )
    notes: list[str] = Field(description="What was merged, skipped or assumed.")
    groups: dict[str, list[str]] | None = Field(
        None, description="The items of each group or named street."
    )
    report: dict[str, Any] | None = Field(
        description="For a network: its pieces and joins, and where each place meets it."
    )
    plan: list[Any] | None = Field(None, description="What a part named `plan` holds.")


@router.post(
    "/v1/imports/{kind}",
    summary="Read a game from files",
    response_model=Import,
    responses={200: {"content": {_GEOJSON: {"schema": {"type": "object"}}}}},
    openapi_extra={"requestBody": _BODY},
)
async def import_files(
    kind: Literal[Kind, "auto"], query: Annotated[ImportQuery, Query()], request: Request
) -> Response:
    """Send one file as the body, or several as multipart parts named `file`.

    Each is recognized by its content: a map (OpenStreetMap, shapefile, GeoPackage, KML, GeoJSON,
    Esri JSON, GraphML, node-link JSON, TNTP, GMNS), a table (CSV, xlsx, xls, ods, WST) or a game's
    JSON; plain, gzipped or zipped. A part named `sources`, `targets`, `values`, `costs`,
    `outside`, `clip` or `plan` is read as that. The kind `auto` is told from the files. Nothing
    is stored: complete the game and post it to `/v1/jobs`.
    """
    content_type = request.headers.get("content-type", "")
    response = await convert_upload(request, read_upload, content_type, kind, query.model_dump())
    if query.format == "geojson":
        response.headers["content-type"] = _GEOJSON
    return response


def read_upload(
    body: bytes, limit: int, content_type: str, kind: Any, options: dict[str, Any]
) -> dict[str, Any]:
    form = options.pop("format")
    # As text, `read` would take anything but a box for a path on this machine.
    if options["clip"] is not None and box_in(options["clip"]) is None:
        cause = "give a box as WEST,SOUTH,EAST,NORTH, or send a polygon as a part named clip"
        raise refusal("clip", cause)
    parts = _named_parts(body, limit, content_type)
    files, plans = parts.pop("file", []), parts.pop("plan", [])
    imported = read(
        *files, kind=None if kind == "auto" else kind, max_bytes=limit, **options | parts
    )
    notes = imported.notes
    if form == "json":
        notes += [f"Left out the job's {name}: it is no part of a game." for name in imported.job]
    try:
        report = import_report(imported)
    except InvalidInput as error:
        # A game may be read in parts, and be wrong until it is whole.
        if form != "json":
            raise
        report, notes = None, [*notes, f"Warning: the network could not be checked: {error}."]
    if form == "geojson":
        if report is None:
            raise refusal("format", "only a network has a report that is a map")
        return report_geojson(imported, report)
    answer: dict[str, Any] = {"notes": notes, "report": report}
    for plan in plans[-1:]:
        shared = {name: options[name] for name in ("encoding", "decimal")}
        reading = Reading(Options(**shared), limit, notes=notes)
        answer["plan"] = read_plan(*plan, reading, imported.game)
    return (
        answer if form == "report" else {"game": imported.game, "groups": imported.groups} | answer
    )


def _named_parts(body: bytes, limit: int, content_type: str) -> dict[str, list[File]]:
    media_type, parameters = parse_options_header(content_type)
    if media_type.lower() != b"multipart/form-data":
        return {"file": [File("the file", body)]}
    named: dict[str, list[File]] = {}
    for name, file in _parts(inflate(body, limit), parameters.get(b"boundary", b"")):
        if name not in _PARTS or (name == "plan" and name in named):
            raise refusal(
                "",
                f'unexpected part "{name[:60]}": name parts {", ".join(_PARTS)} (the last only '
                "once), and put options in the query string",
            )
        named.setdefault(name, []).append(file)
    return named


def _parts(body: bytes, boundary: bytes) -> list[tuple[str, File]]:
    """Each part's name and file. The body is in memory already, so nothing goes to disk."""
    heads: list[bytearray] = []
    contents: list[list[bytes]] = []
    ended: list[bool] = []

    def begin() -> None:
        if len(heads) == MAX_MEMBERS:
            raise InvalidInput.at("", f"there are more than {MAX_MEMBERS} parts")
        heads.append(bytearray())
        contents.append([])

    def head(data: bytes, start: int, end: int) -> None:
        heads[-1] += data[start:end]

    try:
        MultipartParser(
            boundary,
            {
                "on_part_begin": begin,
                "on_header_field": lambda data, start, end: heads[-1].extend(
                    data[start:end] + b":"
                ),
                "on_header_value": head,
                "on_header_end": lambda: heads[-1].extend(b"\n"),
                "on_part_data": lambda data, start, end: contents[-1].append(data[start:end]),
                "on_end": lambda: ended.append(True),
            },
        ).write(body)
    except FormParserError:
        ended.clear()
    if not ended or not heads:
        raise InvalidInput.at("", "the multipart body is empty, malformed or cut short")
    parts = []
    for number, (lines, content) in enumerate(zip(heads, contents, strict=True), 1):
        headers = {
            k.lower(): v for k, _, v in (h.partition(b":") for h in bytes(lines).split(b"\n"))
        }
        _, given = parse_options_header(headers.get(b"content-disposition"))
        name, filename = (
            given.get(k, b"").decode(errors="replace") for k in (b"name", b"filename")
        )
        parts.append((name, File(filename[:200] or f"file {number}", b"".join(content))))
    return parts
