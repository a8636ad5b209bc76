"""From any set of files or Python objects to the part of a game that they hold."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, get_args

from pydantic import ValidationError

from equator.formats.detect import JobFile
from equator.formats.inputs import documents_in, in_role
from equator.formats.maps.layers import asked_for
from equator.formats.maps.shapes import dimensions, parse_shapes
from equator.formats.networks.files import read_network
from equator.formats.networks.roads import Network
from equator.formats.options import MAX_BYTES, Found, Kind, Options, Reading, quoted, refusal, some
from equator.formats.pairs.files import Array, read_pairs
from equator.formats.pairs.wst import ImpactFile, NodeMap
from equator.formats.tables.columns import Role, chosen_columns
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, is_known
from equator.model.collector import collector_paused
from equator.model.errors import InvalidInput, Problem

_NETWORK_ROLES = ("sources", "targets", "outside", "clip")


@dataclass(frozen=True)
class Imported:
    game: dict[str, Any]
    """`kind`, and the fields that the files hold. Add the others, such as `resources`."""
    notes: list[str]
    """What was merged, skipped or assumed. Those to look into begin with "Warning: "."""
    job: dict[str, Any] = field(default_factory=dict)
    """What a job file holds beside its game: `solver`, `plan` and `name`."""
    groups: dict[str, list[str]] = field(default_factory=dict)
    """The items of each group or named street, from which to make `limits`."""
    joins: list[dict[str, float]] = field(default_factory=list)
    """Where lines were joined that shared no vertex: `x`, `y`, and the gap in `metres`."""
    crossings: list[dict[str, float]] = field(default_factory=list)
    """The `x` and `y` at which lines cross and were not joined."""
    job_file: str | None = None
    """The name of the file that was a job or a game, if one was."""


@collector_paused()
def read(
    *files: Any,
    kind: Kind | None = None,
    sources: Any = None,
    targets: Any = None,
    values: Any = None,
    costs: Any = None,
    outside: Any = None,
    clip: Any = None,
    max_bytes: int = MAX_BYTES,
    **options: Any,
) -> Imported:
    """Read a game, or part of one. Raises `InvalidInput`, which names the place and the cause.

    A file is a path (to a folder too), bytes, a `File`, a NetworkX graph, a data frame, an array,
    a sparse matrix, a `Matrix`, or parsed JSON. What it is, and by default the `kind` of game,
    is recognized from its content. `sources`, `targets`, `values` and `costs` take a table that
    is meant as such, a list, or a mapping from ids to figures. `outside` and `clip` take a
    polygon, and `clip` also a box. `options` are the fields of `Options`.
    """
    reading = Reading(_options(options), max_bytes, kind)
    if kind not in (None, *get_args(Kind)):
        raise refusal("kind", f"{quoted(str(kind))} is none of {', '.join(get_args(Kind))}")
    chosen_columns(reading)
    documents = documents_in(files, reading)
    roles: dict[Role, Any] = {"sources": sources, "targets": targets, "values": values}
    roles |= {"costs": costs, "outside": outside, "clip": clip}
    for role, given in roles.items():
        if given is not None:
            documents += in_role(role, given, documents, reading)
    _check_layers(reading)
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
    found = Found({}, {})
    if rest or not jobs:
        stated: Any = game.get("kind")
        if kind is None and stated in get_args(Kind):
            kind = stated
        reading.kind = kind = kind or _kind(rest, reading)
        found = _read_kind(kind, rest, game, reading)
        added = ["limits", "required"] + (
            ["sources"] if outside is not None and sources is None else []
        )
        for name in added:
            if name in found.fields and isinstance(game.get(name), list):
                found.fields[name] = game[name] + found.fields[name]
        game = {"kind": kind, **game, **found.fields}
    _check_columns(rest, reading)
    job_file = jobs[0].name if jobs else None
    return Imported(game, reading.notes, job, found.groups, found.joins, found.crossings, job_file)


def _options(options: Mapping[str, Any]) -> Options:
    try:
        return Options(**{name: value for name, value in options.items() if value is not None})
    except ValidationError as error:
        problems = (Problem(f"/{each['loc'][0]}", each["msg"]) for each in error.errors())
        raise InvalidInput(problems) from None


def _check_layers(reading: Reading) -> None:
    known = {name.lower() for name in reading.layers}
    for name in () if (reading.options.layer or "").lower() in known else asked_for(reading):
        if name.lower() not in known:
            there = f", only {some(reading.layers, 12)}" if known else " in these files"
            raise refusal("layer", f"there is no layer {quoted(name)}{there}")


def _check_columns(documents: list[Any], reading: Reading) -> None:
    tables = [document for document in documents if isinstance(document, Table)]
    if any(isinstance(document, Array | ImpactFile) for document in documents):
        return
    for name, label in chosen_columns(reading).items():
        if name not in reading.chosen and not any(name in table.chosen for table in tables):
            option = "price_column" if label == reading.options.price_column else "columns"
            raise refusal(option, f"no table has the column {quoted(label)}")


def _read_kind(kind: Kind, documents: list[Any], game: dict[str, Any], reading: Reading) -> Found:
    networks = [d for d in documents if isinstance(d, Network)]
    others = [d for d in documents if isinstance(d, Array | ImpactFile | NodeMap)]
    water = [d for d in others if not isinstance(d, Array)]
    misfits = others if kind == "network" else networks + ([] if kind == "impact" else water)
    if misfits:
        what = "a network" if misfits[0] in networks else "a matrix or an impact file"
        cause = f"this is {what}, which has no place in a game of the kind {kind}"
        raise refusal(misfits[0].name, cause)
    for table in documents:
        if isinstance(table, Table):
            _check_table(table, kind)
    if kind == "network":
        found = read_network(documents, game, reading)
    else:
        found = read_pairs(kind, documents, game, reading)
    if kind in ("budget", "impact") and reading.options.radius is not None:
        raise refusal("radius", f"a game of the kind {kind} has no distances or places")
    if not (found.fields or found.groups):
        said = " ".join(reading.notes[-3:])
        raise refusal("", f"the files hold no part of a game of the kind {kind}. {said}".strip())
    return found


def _check_table(table: Table, kind: Kind) -> None:
    if table.role in (("values",) if kind == "network" else _NETWORK_ROLES):
        raise refusal(table.name, f"a game of the kind {kind} takes no {table.role}")
    if kind != "network" and table.shapes and not (table.header and _is_points(table)):
        raise table.refuse(f"this is a map, which has no place in a game of the kind {kind}")
    # What looks like a header may be the table's only row.
    one_row = not all(map(is_known, table.header))
    if not (table.shapes or (table.header and (table.rows or table.optional or one_row))):
        if table.shapes is None:
            raise table.refuse("there is a header but no rows below it")
        if not table.optional:
            raise table.refuse("the layer is empty")


def _is_points(table: Table) -> bool:
    return 1 not in dimensions(table)


def _kind(documents: list[Any], reading: Reading) -> Kind:
    tables = [document for document in documents if isinstance(document, Table)]
    if any(isinstance(document, Network) for document in documents):
        return "network"
    if any(isinstance(document, ImpactFile | NodeMap) for document in documents):
        return "impact"
    if any(table.role in _NETWORK_ROLES or not _is_points(table) for table in tables):
        return "network"
    keys = {label for table in tables for label in table.keys}
    signs: dict[Kind, bool] = {
        "impact": bool(keys & {"impact", "undetectedimpact"}),
        "budget": bool(keys & {"channel", "customer", "channelid", "customerid"}),
        "coverage": bool(keys & {"action", "item", "coverage", "covers", "entity"}),
        "network": any(map(_lists_edges, tables)),
    }
    kinds = [kind for kind, sign in signs.items() if sign]
    distances, radius = bool(keys & set(NAMES["distance"])), reading.options.radius is not None
    if (not kinds and (distances or radius)) or (distances and radius and len(tables) == 1):
        return "coverage"
    if len(kinds) != 1:
        raise refusal(
            "",
            "cannot tell what kind of game the files are for; "
            "set option `kind=network` (or budget, coverage, impact)",
        )
    return kinds[0]


def _lists_edges(table: Table) -> bool:
    parse_shapes(table)
    return not _is_points(table) or (table.has("from", "to") and not table.has("probability"))
