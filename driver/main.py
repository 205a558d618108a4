"""The `islands` command. It notes the time before the slow imports, since the limit counts from here."""

import sys
import time

STARTED = time.monotonic()


def main() -> None:
    try:
        from driver.cli import run_app

        sys.exit(run_app())
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)
