"""What users get: plans, schedules, files, pictures and the report."""
