"""The `islands` command. It notes the time before the slow imports, since the limit counts from here."""

import gc
import sys
import time

STARTED = time.monotonic()


def main() -> None:
    try:
        gc.disable()  # what the imports make stays for good, so the collector need never look at it
        from driver.commands.app import run_app

        gc.freeze()
        gc.enable()
        sys.exit(run_app())
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)
