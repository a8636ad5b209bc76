"""One module a method, written against the protocols in `equator.protocols`."""
