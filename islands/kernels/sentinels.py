"""Numbers with a special meaning, in either route model."""

DEPOT = 0
UNROUTED = 0  # the route of a customer who is on none; real routes count from 1
FORBIDDEN = 1e30  # a price that no saving pays for
UNLIMITED = 1e20  # a cost above any real one, and below any forbidden one
MIN_GAIN = 1e-7  # a smaller one is rounding noise
