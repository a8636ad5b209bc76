"""Which actions are allowed, and how one is drawn."""
