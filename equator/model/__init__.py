"""What a user states and gets back: games, rules, options, results and errors."""
