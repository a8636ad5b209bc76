"""Network games: checkpoints on edges, against an attacker who picks a path to a target."""
