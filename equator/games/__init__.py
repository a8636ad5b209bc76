"""The kinds of game. Each has a spec, which is its JSON, and whose `build` gives a `Game`."""
