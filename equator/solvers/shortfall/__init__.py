"""Methods for games in which items under-deliver."""
