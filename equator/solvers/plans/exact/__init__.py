"""Branch and bound for one plan against known weights, under any rules."""
