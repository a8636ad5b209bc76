"""Marginals and samples to a file, in the format that its name asks for."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from equator.formats import export
from equator.formats.options import refusal
from equator_app.cli.terminal import as_json, remark

Entry = Mapping[str, Any]
GetGame = Callable[[], Entry]
_SUFFIXES = (".csv", ".xlsx", ".geojson", ".json")


def check(path: Path | None, inputs: Sequence[str] = ()) -> None:
    """Refuse a path now, rather than after a long solve."""
    if path is None:
        return
    if path.suffix.lower() not in _SUFFIXES:
        raise refusal(str(path), f"end the name in one of {', '.join(_SUFFIXES)}")
    if path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise refusal(str(path), "cannot write there; does the folder exist?")
    if os.path.realpath(path) in map(os.path.realpath, inputs):
        raise refusal(str(path), "this is one of the input files; choose another name")


def is_map(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() == ".geojson"


def write_marginals(path: Path, marginals: Sequence[Entry], game: GetGame) -> None:
    match path.suffix.lower():
        case ".csv":
            data = export.marginals_csv(marginals)
        case ".xlsx":
            data = export.xlsx(export.marginal_rows(marginals))
        case ".geojson":
            shapes = export.edge_shapes(game(), {entry["id"] for entry in marginals})
            data = as_json(export.marginals_geojson(marginals, shapes))
        case _:
            data = as_json({"marginals": marginals})
    write(path, data, "the marginals")


def write_samples(path: Path, samples: Sequence[Sequence[Entry]], game: GetGame) -> None:
    match path.suffix.lower():
        case ".csv":
            data = export.samples_csv(samples)
        case ".xlsx":
            data = export.xlsx(export.sample_rows(samples))
        case ".geojson":
            shapes = export.edge_shapes(game(), {e["id"] for sample in samples for e in sample})
            data = as_json(export.samples_geojson(samples, shapes))
        case _:
            data = as_json({"samples": samples})
    write(path, data, "the roster")


def write(path: Path, data: bytes, what: str) -> None:
    path.write_bytes(data)
    remark(f"Wrote {what} to {path}.")
