"""VROOM's JSON as an instance."""
