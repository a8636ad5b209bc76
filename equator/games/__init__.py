"""A package a kind. A game answers questions, and never sees the search that asks them."""
