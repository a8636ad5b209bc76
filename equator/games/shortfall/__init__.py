"""Budget and coverage games in which the adversary makes some of the items under-deliver."""
