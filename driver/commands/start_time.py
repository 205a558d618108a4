"""When the command began, from which its time limit counts. It is imported before anything slow."""

import time

STARTED = time.monotonic()
