"""VROOM's reply."""
