"""The `auto` preset: the island algorithm fitted to the budget, with annealing to build and to renew plans."""
