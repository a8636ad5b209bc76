"""The defender's best reply in most games: weighted probabilistic coverage on a laminar matroid.

Each unit on an item reaches each of its elements with some probability, independently. Elements
are customers in a budget game and the attacker's paths in a network game.
"""
