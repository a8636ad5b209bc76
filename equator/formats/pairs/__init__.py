"""The tables of budget, coverage and impact games."""
