"""Budget and coverage games: units reach elements by chance, and their values are unsure."""
