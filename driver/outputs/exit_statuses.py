"""The command's exit statuses."""

INFEASIBLE, BAD_INPUT, NO_PLAN, INTERRUPTED = 1, 2, 3, 130
