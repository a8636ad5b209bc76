"""Games defined in Python, by functions. They have no JSON, so the HTTP API cannot reach them."""
