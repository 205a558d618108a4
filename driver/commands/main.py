"""The `islands` command."""

import gc
import sys
from importlib import import_module


def main() -> None:
    import_module("vrptw_islands.driver.commands.start_time")
    try:
        gc.disable()  # what the imports make stays for good, so the collector need never look at it
        from vrptw_islands.driver.commands.app import run_app
        from vrptw_islands.driver.commands.signals import outlive_standard_error

        gc.freeze()
        gc.enable()
        outlive_standard_error()
        sys.exit(run_app())
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)
