"""A file's bytes as text, whatever encoding it was saved in."""

import codecs
import re

from equator.formats.options import Reading, quoted, refusal
from equator.formats.text.decoding import decode, marked_encoding
from equator.model.errors import InvalidInput

_FOREIGN = {
    b"PAR1": "a Parquet file; save it as CSV, or pass it from Python as a data frame",
    b"%PDF": "a PDF; save the table as CSV or .xlsx",
    b"fgb\x03": "a FlatGeobuf file; save the layer as a GeoPackage or GeoJSON",
}


def text_in(name: str, data: bytes, reading: Reading) -> str:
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
