"""What a street's attributes say: whether it is one, which way it runs, and at what level."""
