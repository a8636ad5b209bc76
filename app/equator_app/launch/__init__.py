"""`equator serve`: its children, and the embedded store."""
