"""Turn a user's files into the part of a game that they hold."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header

from equator.formats import File, Options, read
from equator.formats.options import Kind
from equator.formats.text.compression import MAX_MEMBERS, inflate
from equator.model.errors import InvalidInput
from equator_app.api.limits.uploads import convert_upload

router = APIRouter(tags=["imports"])

_ROLES = ("sources", "targets", "values")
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


class Import(BaseModel):
    game: dict[str, Any] = Field(description="The kind, and the fields that the files hold.")
    notes: list[str] = Field(description="What was merged, skipped or assumed.")


@router.post(
    "/v1/imports/{kind}",
    summary="Read a game from files",
    response_model=Import,
    openapi_extra={"requestBody": _BODY},
)
async def import_files(
    kind: Kind, options: Annotated[Options, Query()], request: Request
) -> Response:
    """Send one file as the body, or several as multipart parts named `file`.

    Each is recognized by its content: GraphML, GeoJSON, node-link JSON, TNTP, GMNS, CSV, xlsx or
    WST, plain, gzipped or zipped. A part named `sources`, `targets` or `values` is read as that
    table. Nothing is stored: complete the game and post it to `/v1/jobs`.
    """
    content_type = request.headers.get("content-type", "")
    return await convert_upload(request, read_upload, content_type, kind, options.model_dump())


def read_upload(
    body: bytes, limit: int, content_type: str, kind: Kind, options: dict[str, Any]
) -> dict[str, Any]:
    media_type, parameters = parse_options_header(content_type)
    files = []
    if media_type.lower() != b"multipart/form-data":
        files.append(File("the file", body))
    else:
        for name, file in _parts(inflate(body, limit), parameters.get(b"boundary", b"")):
            if name == "file":
                files.append(file)
            elif name in _ROLES and name not in options:
                options[name] = file
            else:
                raise InvalidInput.at(
                    "",
                    f'unexpected part "{name[:60]}": name parts file (or, once each, sources, '
                    "targets or values), and put options in the query string",
                )
    imported = read(*files, kind=kind, max_bytes=limit, **options)
    left_out = [f"Left out the job's {name}: it is no part of a game." for name in imported.job]
    return {"game": imported.game, "notes": imported.notes + left_out}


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
