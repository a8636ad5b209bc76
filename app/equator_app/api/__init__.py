"""The HTTP API: routes, who may call them, and the limits on what they take."""
