"""XML, read as a stream and with no entity ever expanded."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from equator.model.errors import InvalidInput


def root_tag(start: str) -> str | None:
    """The name of the first element in text that begins like XML."""
    if not re.match(r"\s*<[?!a-zA-Z]", start):
        return None
    bare = re.sub(r"(?s)<!--.*?(-->|$)", "", start)
    found = re.search(r"<(?:[\w.-]{1,40}:)?([A-Za-z][\w.-]*)", bare)
    return found[1] if found else ""


def events(name: str, text: str) -> Iterator[tuple[str, Element]]:
    """Each element's `start` and `end`. A city's file is ten times larger as a tree."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    try:
        yield from iterparse(io.StringIO(text.lstrip()), ("start", "end"))
    except DefusedXmlException:
        cause = "the XML declares entities, which are never expanded"
        raise InvalidInput.at("", f"{name}: {cause}") from None
    # Some versions of defusedxml raise a ParseError of their own. Both kinds are SyntaxErrors.
    except SyntaxError as error:
        raise InvalidInput.at("", f"{name}: the XML is damaged or cut short: {error}") from None


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]
