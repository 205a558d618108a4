"""The rules of a working day."""
