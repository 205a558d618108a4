"""Turn the values that a program gives into checked ids, arrays and minutes."""
