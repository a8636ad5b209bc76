"""From bytes to text, JSON and numbers."""
