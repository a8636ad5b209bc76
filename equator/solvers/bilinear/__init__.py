"""Methods for budget, coverage and impact games."""
