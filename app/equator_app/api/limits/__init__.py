"""What a caller may send, and how much of it at once."""
