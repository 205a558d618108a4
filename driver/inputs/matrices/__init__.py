"""Distances and durations from files and arrays."""
