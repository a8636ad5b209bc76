"""The reference cases and real data kept beside the checkout, and skipping what is absent."""

import gzip
import json
import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def require(present, reason):
    """Skip a test whose outside need is missing. In CI, where nothing may be, fail it."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def shared_file(name):
    require((SHARED / name).exists(), f"the reference file {name} is not beside this checkout")
    return SHARED / name


def _folder(name):
    return (
        "planning"
        if name.startswith(("rules", "streets", "city", "water-c", "water-i"))
        else "cases"
    )


def case_file(name):
    plain = f"{_folder(name)}/{name}.json"
    return shared_file(plain if (SHARED / plain).exists() else f"{plain}.gz")


def case(name):
    """The job body of a reference case."""
    path = case_file(name)
    data = path.read_bytes()
    return json.loads(gzip.decompress(data) if path.suffix == ".gz" else data)


def expected(name):
    return json.loads(shared_file(f"{_folder(name)}/expected.json").read_text())[name]
