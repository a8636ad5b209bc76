"""Questions that take more solves than one: a curve, and other plans to compare."""
