"""The attacker's best replies."""
