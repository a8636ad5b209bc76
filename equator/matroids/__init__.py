"""The sets of feasible actions, and swap rounding on them."""
