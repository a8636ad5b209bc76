"""Seeded damage to a file: to its bytes, its words, its JSON or a member of its zip."""

import copy
import json
import re

from tests.formats.files import archive, members

WORDS = [
    *("", " ", "0", "-1", "1", "2", "0.5", "-0", "1e308", "-1e308", "1e-320", "1e999", "9" * 30),
    *(
        "nan",
        "inf",
        "NULL",
        "1,234",
        "12%",
        "1e5%",
        "\u0663",
        "\u00b2",
        "\u2460",
        "\0",
        "\n",
        "\ufeff",
    ),
    *(
        '"',
        "'",
        ",",
        ";",
        "[",
        "[]",
        "['a', 1]",
        "(0, 0)",
        "{",
        "<",
        "&#0;",
        "&a;",
        "_x000D_",
        "x" * 300,
    ),
    *(
        "yes",
        "no",
        "FT",
        "TF",
        "T",
        "Total",
        "id",
        "from",
        "to",
        "node",
        "nodes",
        "x",
        "lat",
        "name",
    ),
    *("value", "cost", "min", "max", "group", "status", "installed", "banned", "role", "source"),
    *("target", "detection", "radius", "distance", "junction", "oneway", "highway", "coordinates"),
    *("POINT (1 2)", "POINT EMPTY", "POINT (nan 1)", "LINESTRING (0 0, 0 0)", "50°61'N", "1.5 2.5"),
    *("POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))", "EPSG:4978", "EPSG:4301", "EPSG:2263", "roundabout"),
]
VALUES = [
    None,
    True,
    0,
    -1,
    1,
    2,
    0.5,
    1e-300,
    1e30,
    1e308,
    10**9,
    2**64,
    10**400,
    [],
    {},
    [[]],
    [0],
]
VALUES += [[0, 0], [[0, 0], [0, 0]], {"type": "Point"}, [None, None], float("nan"), float("inf")]
_NUMBERS = [
    b"\0\0\0\0",
    b"\xff\xff\xff\xff",
    b"\xff\xff\xff\x7f",
    b"\x7f\xff\xff\xff",
    b"\0\0\xf8\x7f",
]
_TOKEN = re.compile(rb"[\w.%-]+")


def mutated(data, rng):
    if data.startswith(b"PK\3\4") and rng.random() < 0.9:
        parts = members(data)
        name = rng.choice([name for name in parts if "theme" not in name])
        parts[name] = mutated(parts[name], rng)
        return archive(parts)
    if data.startswith((b"{", b"[")) and rng.random() < 0.85:
        return json.dumps(mutated_json(json.loads(data), rng)).encode()
    for _ in range(rng.choice([1, 1, 1, 2, 3, 6])):
        text = b"\0" not in data and rng.random() < 0.85
        data = (rng.choice([_word, _word, _line]) if text else _bytes)(data or b"a", rng)
    return data


def mutated_json(document, rng):
    root = [copy.deepcopy(document)]
    for _ in range(rng.choice([1, 1, 2, 3])):
        slots = list(_slots(root))
        holder, key = rng.choice(slots)
        other, at = rng.choice(slots)
        move = rng.random()
        if move < 0.15 and holder is not root:
            del holder[key]
        elif move < 0.25 and isinstance(holder, dict):
            holder[rng.choice(WORDS)] = holder.pop(key)
        elif move < 0.35 and isinstance(holder, list) and holder is not root:
            holder.append(copy.deepcopy(holder[key]))
        else:
            holder[key] = copy.deepcopy(
                rng.choice([other[at], rng.choice(VALUES), rng.choice(WORDS)])
            )
    return root[0]


def _slots(holder):
    for key in holder if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from _slots(holder[key])


def _word(data, rng):
    tokens = list(_TOKEN.finditer(data))
    if not tokens:
        return _bytes(data, rng)
    token = rng.choice(tokens)
    word = rng.choice(tokens)[0] if rng.random() < 0.3 else rng.choice(WORDS).encode()
    if rng.random() < 0.15:
        return data.replace(token[0], word)
    return data[: token.start()] + word + data[token.end() :]


def _line(data, rng):
    lines = data.splitlines(keepends=True)
    at = rng.randrange(len(lines))
    lines[at : at + rng.choice([0, 1, 1, 3])] = rng.choice([[], [rng.choice(lines)]])
    return b"".join(lines)


def _bytes(data, rng):
    # Most of a binary file is padding, so aim at the bytes that are not.
    at = next((n for n in (rng.randrange(len(data)) for _ in range(20)) if data[n]), 0)
    if rng.random() < 0.1:
        return data[:at] + rng.choice([b"", data[at + rng.randint(1, 9) :], data[at // 2 :]])
    new = rng.choice(
        [rng.randbytes(1), bytes([data[at] ^ 1 << rng.randrange(8)]), rng.choice(_NUMBERS)]
    )
    return data[:at] + new + data[at + len(new) :]
