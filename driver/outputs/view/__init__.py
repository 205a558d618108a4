"""A plan as data for the planner's page."""
