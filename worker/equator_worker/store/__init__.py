"""Jobs in Redis. jobs.lua lists the keys and makes every change of state, each one atomically."""
