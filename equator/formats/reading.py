"""From any set of files or Python objects to the part of a game that they hold."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, get_args

from pydantic import ValidationError

from equator.formats.detect import (
    Document,
    JobFile,
    is_data,
    parse_bundle,
    parse_document,
    parse_file,
)
from equator.formats.networks import attributes, graphs
from equator.formats.networks.files import read_network
from equator.formats.networks.lines import Lines
from equator.formats.networks.roads import Network
from equator.formats.options import MAX_BYTES, Kind, Options, Reading, quoted, refusal, some
from equator.formats.pairs.files import Array, read_pairs
from equator.formats.pairs.wst import ImpactFile, NodeMap
from equator.formats.tables import frames
from equator.formats.tables.columns import Role, chosen_columns
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import is_known
from equator.formats.text.compression import TooLarge
from equator.model.collector import collector_paused
from equator.model.errors import InvalidInput, Problem


class File(NamedTuple):
    """A file's content, with a name for messages to use."""

    name: str
    data: bytes


@dataclass(frozen=True)
class Imported:
    game: dict[str, Any]
    """`kind`, and the fields that the files hold. Add the others, such as `resources`."""
    notes: list[str]
    """What was merged, skipped or assumed. Those to look into begin with "Warning: "."""
    job: dict[str, Any] = field(default_factory=dict)
    """What a job file holds beside its game: `solver`, `plan` and `name`."""
    groups: dict[str, list[str]] = field(default_factory=dict)
    """The items of each group that the files name, from which to make `limits`."""


@collector_paused()
def read(
    *files: Any,
    kind: Kind | None = None,
    sources: Any = None,
    targets: Any = None,
    values: Any = None,
    costs: Any = None,
    max_bytes: int = MAX_BYTES,
    **options: Any,
) -> Imported:
    """Read a game, or part of one. Raises `InvalidInput`, which names the place and the cause.

    A file is a path (to a folder too), bytes, a `File`, a NetworkX graph, a data frame, an array,
    a sparse matrix, a `Matrix`, or parsed JSON. What it is, and by default the `kind` of game,
    is recognized from its content. `sources`, `targets` and `values` take a table that is meant
    as such, a list, or a mapping from ids to values. `options` are the fields of `Options`.
    """
    reading = Reading(_options(options), max_bytes, kind)
    if kind not in (None, *get_args(Kind)):
        raise refusal("kind", f"{quoted(str(kind))} is none of {', '.join(get_args(Kind))}")
    chosen = chosen_columns(reading)
    documents = [document for file in files for document in _documents(file, reading)]
    roles: dict[Role, Any] = {
        "sources": sources,
        "targets": targets,
        "values": values,
        "costs": costs,
    }
    for role, given in roles.items():
        if given is not None:
            documents.append(_in_role(role, given, documents, reading))
    jobs = [document for document in documents if isinstance(document, JobFile)]
    rest = [document for document in documents if not isinstance(document, JobFile)]
    if len(jobs) > 1:
        raise refusal("", f"{some([job.name for job in jobs])} are each a game; give only one")
    job = dict(jobs[0].job) if jobs else {}
    game = job.pop("game", None if jobs else {})
    if not isinstance(game, dict):
        raise InvalidInput.at("/game", "a job needs a game, which is an object")
    if kind and game.get("kind", kind) != kind:
        raise refusal(jobs[0].name, f"the game's kind is {quoted(str(game['kind']))}, not {kind}")
    groups: dict[str, list[str]] = {}
    if rest or not jobs:
        stated: Any = game.get("kind")
        if kind is None and stated in get_args(Kind):
            kind = stated
        reading.kind = kind = kind or _kind(rest)
        fields, groups = _fields(kind, rest, reading)
        for name in ("limits", "required"):
            if name in fields and isinstance(game.get(name), list):
                fields[name] = game[name] + fields[name]
        game = {"kind": kind, **game, **fields}
    tables = [document for document in rest if isinstance(document, Table)]
    if len(tables) == len(rest):
        for name, label in chosen.items():
            if not any(name in table.chosen for table in tables):
                raise refusal("columns", f"no table has the column {quoted(label)}")
    return Imported(game, reading.notes, job, groups)


def _options(options: Mapping[str, Any]) -> Options:
    try:
        return Options(**{name: value for name, value in options.items() if value is not None})
    except ValidationError as error:
        problems = (Problem(f"/{each['loc'][0]}", each["msg"]) for each in error.errors())
        raise InvalidInput(problems) from None


def _fields(
    kind: Kind, documents: list[Any], reading: Reading
) -> tuple[dict[str, Any], dict[str, list[str]]]:
    networks = [d for d in documents if isinstance(d, Network | Lines)]
    others = [d for d in documents if isinstance(d, Array | ImpactFile | NodeMap)]
    water = [d for d in others if not isinstance(d, Array)]
    misfits = others if kind == "network" else networks + ([] if kind == "impact" else water)
    if misfits:
        name = misfits[0].table.name if isinstance(misfits[0], Lines) else misfits[0].name
        what = "a network" if misfits[0] in networks else "a matrix or an impact file"
        raise refusal(name, f"this is {what}, which has no place in a game of the kind {kind}")
    for table in documents:
        if isinstance(table, Table):
            if table.role not in (None, "costs") and (table.role == "values") == (
                kind == "network"
            ):
                raise refusal(table.name, f"a game of the kind {kind} takes no {table.role}")
            if not (table.header and (table.rows or table.optional or _is_one_row(table))):
                raise table.refuse("there is a header but no rows below it")
    if kind == "network":
        fields, groups = read_network(documents, reading), dict[str, list[str]]()
    else:
        fields, groups = read_pairs(kind, documents, reading)
    if not fields:
        found = " ".join(reading.notes[-3:])
        raise refusal("", f"the files hold no part of a game of the kind {kind}. {found}".strip())
    return fields, groups


def _is_one_row(table: Table) -> bool:
    """Whether what looks like a header is the table's only row."""
    return not all(map(is_known, table.header))


def _kind(documents: list[Any]) -> Kind:
    tables = [document for document in documents if isinstance(document, Table)]
    if any(isinstance(document, Network | Lines) for document in documents):
        return "network"
    if any(isinstance(document, ImpactFile | NodeMap) for document in documents):
        return "impact"
    if any(table.role in ("sources", "targets") for table in tables):
        return "network"
    keys = {label for table in tables for label in table.keys}
    signs: dict[Kind, bool] = {
        "impact": bool(keys & {"impact", "undetectedimpact"}),
        "budget": bool(keys & {"channel", "customer", "channelid", "customerid"}),
        "coverage": bool(keys & {"action", "item", "coverage", "covers", "entity"}),
        "network": any(map(_lists_edges, tables)),
    }
    kinds = [kind for kind, sign in signs.items() if sign]
    if len(kinds) != 1:
        raise refusal(
            "",
            "cannot tell what kind of game the files are for; "
            "set option `kind=network` (or budget, coverage, impact)",
        )
    return kinds[0]


def _lists_edges(table: Table) -> bool:
    drawn = attributes.geometry_kind(table) == "LINESTRING"
    return drawn or (table.has("from", "to") and not table.has("probability"))


def _documents(file: Any, reading: Reading) -> list[Document]:
    if isinstance(file, str | os.PathLike):
        return _path(Path(file), reading)
    if isinstance(file, bytes):
        file = File("the file", file)
    if isinstance(file, File):
        return parse_file(file.name, file.data, reading)
    if hasattr(file, "is_directed"):
        return [graphs.network_of(graphs.from_networkx("the graph", file), reading)]
    if frames.is_frame(file):
        return [frames.frame_table("the data frame", file, reading)]
    if isinstance(file, frames.Matrix):
        return [Array("the matrix", file)]
    if hasattr(file, "shape"):
        return [Array("the matrix", frames.Matrix(file))]
    if isinstance(file, dict | list):
        return parse_document("the data", file, reading)
    raise refusal(
        "", f"cannot read a {type(file).__name__}; give a path, bytes, a graph or a table"
    )


def _path(path: Path, reading: Reading) -> list[Document]:
    try:
        if not path.is_dir():
            return parse_file(str(path), _content(path, reading), reading)
        inside = sorted(file for file in path.iterdir() if file.is_file())
        if skipped := [file.name for file in inside if not is_data(file.name)]:
            reading.note(str(path), f"skipped {some(skipped)}")
        files = {str(file): _content(file, reading) for file in inside if is_data(file.name)}
    except OSError as error:
        raise refusal(str(error.filename or path), (error.strerror or str(error)).lower()) from None
    return parse_bundle(str(path), files, reading)


def _content(path: Path, reading: Reading) -> bytes:
    if path.stat().st_size > reading.max_bytes:
        raise TooLarge(reading.max_bytes)
    return path.read_bytes()


def _in_role(role: Role, given: Any, before: list[Document], reading: Reading) -> Table:
    if isinstance(given, str | os.PathLike | bytes | File) or frames.is_frame(given):
        found = _documents(given, reading)
    else:
        given = given if isinstance(given, Iterable) else [given]
        if role == "values" and not hasattr(given, "items"):
            given = _by_position(given, before, reading)
        found = [frames.listed_table(role, given, reading)]
    tables = [document for document in found if isinstance(document, Table)]
    # Of a workbook's many sheets, the one named for the role is meant.
    named = [table for table in tables if role[:-1] in table.name.rpartition("sheet")[2].lower()]
    if len(named or tables) != 1:
        raise refusal(role, "give one table or one layer of points; see option `sheet=NAME`")
    (table,) = named or tables
    table.role, table.optional = role, False
    return table


def _by_position(values: Any, documents: list[Document], reading: Reading) -> Any:
    """A bare vector of values follows the order of a matrix's columns, or of its scenarios."""
    values = list(values)
    arrays = [document.matrix for document in documents if isinstance(document, Array)]
    if not arrays or any(isinstance(value, Mapping) for value in values):
        return values
    rows = reading.options.matrix_rows or ("scenario" if reading.kind == "impact" else "channel")
    ids = frames.matrix_ids("the matrix", arrays[0])[rows not in ("scenario", "customer", "item")]
    if len(ids) != len(values):
        raise refusal("values", f"there are {len(values)} values for {len(ids)} ids in the matrix")
    return dict(zip(ids, values, strict=True))
