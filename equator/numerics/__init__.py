"""Arrays, heaps, graphs, flows, HiGHS and the clock. Nothing here knows of a game."""
