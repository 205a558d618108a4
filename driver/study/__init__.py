"""Compare schemes over a grid of runs, as the paper's section 5 does."""
