"""Tables with a header: which column is which field, and the stops and vehicles in their rows."""
