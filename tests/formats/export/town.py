"""A small map on the equator, where a step of 0.001 degrees is 111 m either way.

    Oak       Elm
     |         |
w -- a -- m -- b -- e     Main Street; an unnamed lane leaves it at m
     |    |    |
     c    p    d
          |
          q
"""

NODES = {
    "w": (0, 0),
    "a": (1, 0),
    "m": (2, 0),
    "b": (4, 0),
    "e": (5, 0),
    "c": (1, -1),
    "d": (4, -1),
    "p": (2, -1),
    "q": (2, -5),
}
STREETS = {
    "wa": "Main Street",
    "am": "Main Street",
    "mb": "Main Street",
    "be": "Main Street",
    "ac": "Oak Road",
    "bd": "Elm Road",
    "cd": "Back Lane",
    "mp": None,
    "pq": None,
}
TOWN = {
    "kind": "network",
    "nodes": [[node, 10 + x / 1000, y / 1000] for node, (x, y) in NODES.items()],
    "edges": [{"from": id_[0], "to": id_[1], "id": id_, "name": n} for id_, n in STREETS.items()],
    "sources": [{"node": "w", "name": "West gate"}],
    "targets": [{"node": "e", "value": 987654, "name": "Bank"}],
    "resources": 1,
}
