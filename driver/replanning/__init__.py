"""A plan, a time and what has happened become a smaller problem, and its plan becomes the changes."""
