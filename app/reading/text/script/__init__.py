"""Read a passage as a script: find what it asks, and work out only what that needs."""
