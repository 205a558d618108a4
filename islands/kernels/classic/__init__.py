"""The classic route model: one depot, and one kind of vehicle."""
