"""Ways to guard the rings: in turn, in whole actions, and overlapping."""
