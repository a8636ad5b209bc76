"""Kept rosters: an action for each date and shift, drawn once."""
