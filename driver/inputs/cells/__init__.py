"""What one cell or one header says: numbers, times, units and words."""
