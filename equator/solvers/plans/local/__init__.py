"""Local search for one plan, under any rules."""
