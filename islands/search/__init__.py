"""One island's search: the fleet stage, annealing, the population, and the two presets."""
