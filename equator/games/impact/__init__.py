"""Impact games: sensors against scenarios, each of which costs its least impact among them."""
