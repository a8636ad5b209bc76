"""Bytes to text and to JSON, whichever way the user's editor saved them."""

import codecs
import json
import re
import sys
from typing import Any

import orjson

from equator.model.errors import InvalidInput

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that UTF-16's zero bytes give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0) * 4:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0) * 4:
        return "utf-16-be"
    return None


def decode(data: bytes, encoding: str) -> str:
    """Text without its byte-order mark, or an error that names the line that does not decode."""
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        detail = f"line {line} is not {encoding.upper()} text; save the file as UTF-8"
        raise InvalidInput.at("", detail) from None


def load_json(data: bytes) -> Any:
    """Parse JSON in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    try:
        return orjson.loads(data)
    except orjson.JSONDecodeError:
        return parse_json(decode(data, marked_encoding(data) or "utf-8"))


def parse_json(text: str) -> Any:
    """Parse JSON text. NaN and Infinity pass, so that validation can point at their field."""
    if not text or text.isspace():
        raise InvalidInput.at("", "expected JSON, but the input is empty")
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError:
        pass
    try:
        value = json.loads(text, parse_int=_whole)
        if re.search(r"\\u[dD][89a-fA-F]", text):
            json.dumps(value, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        detail = f"invalid JSON at line {error.lineno}, column {error.colno}: {_cause(error)}"
    except RecursionError:
        detail = "the JSON is nested too deeply"
    except UnicodeEncodeError:
        detail = "the JSON has a \\u escape that is half of a surrogate pair"
    except ValueError:
        detail = "the JSON has a number with too many digits"
    else:
        return value
    raise InvalidInput.at("", detail)


def _whole(digits: str) -> int | float:
    """As orjson reads it, which can then write it: beyond 64 bits, as a float."""
    number = int(digits)
    if abs(number) > sys.float_info.max:
        raise ValueError(digits)
    return number if -(1 << 63) <= number < 1 << 64 else float(number)


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not after:
        return "it ends too soon; is the file cut short?"
    if before.endswith(",") and after.startswith(("]", "}")):
        return "remove the comma before this bracket"
    if after.startswith(("//", "/*", "#")):
        return "JSON has no comments; remove this one"
    if after.startswith(("'", "\u201c", "\u201d")):
        return 'use straight double quotes (")'
    return error.msg[0].lower() + error.msg[1:]
