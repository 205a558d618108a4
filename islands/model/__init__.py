"""The problem, the checker and the bounds: the user's terms, in plain Python."""
