"""Memory, the object store and the run directory over a long run that migrates as often as it may."""

import argparse
import tempfile
from collections.abc import Sequence
from pathlib import Path
from random import Random
from typing import Any

import psutil

from benchmarks.suites import generated
from benchmarks.watching import memory
from vrptw_islands.driver.cluster.local_ray import local_ray
from vrptw_islands.driver.runs.progress import Display
from vrptw_islands.driver.runs.request import new_request
from vrptw_islands.driver.runs.run import Run
from vrptw_islands.islands.search.warmup import load_kernels
from vrptw_islands.islands.settings import Settings
from vrptw_islands.schemes import Plan
from vrptw_islands.schemes.rings import Ring

_MARKS = (0.1, 0.2, 0.4, 0.6, 0.8, 0.99)


class Restless(Ring):
    """An arrival shakes every member, so that many more plans migrate than would otherwise."""

    def receive(self, habitat: Any, immigrants: Sequence[Plan], rng: Random) -> None:
        for index, member in enumerate(habitat.members):
            habitat.replace(index, habitat.mutant(member, 10))


def row(run: Run, run_dir: Path) -> str:
    from ray._private.internal_api import get_memory_info_reply, get_state_from_address

    store, driver = get_memory_info_reply(get_state_from_address()).store_stats, psutil.Process()
    titles = {process: " ".join(process.cmdline()) for process in driver.children(recursive=True)}
    actors = [
        sum(memory(process) for process, title in titles.items() if title.startswith(f"ray::{kind}"))
        for kind in ("Island", "Coordinator")
    ]
    megabytes = [f"{size / 1e6:,.0f} MB" for size in (memory(driver), driver.memory_full_info().pss, *actors)]
    stored = sum(path.stat().st_size for path in run_dir.rglob("[!.]*.*"))
    cells = [f"{run.elapsed() / 60:.0f}", f"{run.result().migrations:,}", *megabytes]
    cells += [f"{store.num_local_objects} / {store.object_store_bytes_used / 1e6:.2f} MB", f"{stored / 1e6:.2f} MB"]
    return "| " + " | ".join(cells) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=20)
    parser.add_argument("--islands", type=int, default=4)
    parser.add_argument("--customers", type=int, default=400)
    args = parser.parse_args()
    values = {"time_limit": 60 * args.minutes, "islands": args.islands, "scheme": Restless(), "interval": 1, "seed": 1}
    load_kernels()
    settings = Settings.of(values | {"population": {"size": 12, "time_share": 0.01}})
    print("| Minute | Migrations | All processes | Driver | Islands | Coordinator | Object store | Run directory |")
    print("|---" * 8 + "|")
    with (
        tempfile.TemporaryDirectory() as folder,
        local_ray(),
        new_request(generated(args.customers), settings, Path(folder), None) as request,
    ):
        run = Run(request, Display(settings, quiet=True))
        run.start()
        for mark in _MARKS:
            if not run.wait(mark * 60 * args.minutes - run.elapsed()):
                print(row(run, Path(folder)), flush=True)
        run.close()
    if run.error is not None:
        raise run.error


if __name__ == "__main__":
    main()
