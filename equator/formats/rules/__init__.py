"""Prices, minimums, bans and groups, from the columns that people keep them in."""
