"""From the streets and places that a user gives to the graph on which the game is played."""
