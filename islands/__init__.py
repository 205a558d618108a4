"""The solver: the problem, one island's search, the coordinator, and the actors around them."""
