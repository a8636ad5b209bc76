"""Budget and coverage games: units reach elements by chance, and the elements' values are unsure."""
