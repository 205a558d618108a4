"""A whole problem in our own JSON."""
