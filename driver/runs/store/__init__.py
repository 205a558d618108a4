"""The run directory: what a run keeps, so that it can go on after anything."""
