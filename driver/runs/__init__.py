"""One run, from its request to a checked result."""
