"""What a co-operation costs the coordinator, with many islands on this machine, and whether any of them stalls."""

import argparse
import json
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmarks.suites import generated
from vrptw_islands.driver.cluster.local_ray import local_ray
from vrptw_islands.driver.runs.progress import Display
from vrptw_islands.driver.runs.request import RunRequest
from vrptw_islands.driver.runs.run import Run
from vrptw_islands.islands.cooperation.messages import Overview, Reply, Report
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.settings import Settings

_WEIGH_EVERY = 10  # co-operations, since weighing takes time too
# Populations so small that islands which share a core still co-operate all the time.
_BRISK = {"preset": "paper", "interval": 1, "time_limit": "1h", "seed": 1, "breeding": {"children": 2}}
_BRISK |= {"population": {"size": 4, "time_share": 0}, "fleet": {"time_share": 0}, "cooperation": {"best_count": 10}}


def metered(seconds: float, out: Path) -> type:
    import ray

    from vrptw_islands.islands.actors import CoordinatorActor

    class Metered(CoordinatorActor):
        """Counts from when every island breeds, and writes the counts to a file after `seconds`."""

        def __init__(self, *arguments: Any) -> None:
            super().__init__(*arguments)
            self._began: tuple[float, float] | None = None
            self._counts: Counter[str] = Counter()
            self._turns: Counter[int] = Counter()
            self._heard: dict[int, float] = {}
            self._longest_silence = 0.0

        async def exchange(self, report: Report) -> Reply:
            reply, island, now = await super().exchange(report), report.status.island, time.monotonic()
            if self._began is not None:
                self._longest_silence = max(self._longest_silence, now - self._heard[island])
                self._turns[island] += report.turn is not None
                self._counts.update(reports=1, immigrants=len(reply.immigrants))
                if report.turn is not None and self._turns.total() % _WEIGH_EVERY == 0:
                    serialize = ray._private.worker.global_worker.get_serialization_context().serialize
                    self._counts.update(weighed=1, bytes=serialize(report).total_bytes + serialize(reply).total_bytes)
            self._heard[island] = now
            return reply

        async def overview(self) -> Overview:
            overview, now = await super().overview(), time.monotonic()
            if self._began is None and all(status.stage == Stage.MEMETIC for status in overview.statuses):
                self._began = now, time.process_time()
            elif self._began is not None and now - self._began[0] >= seconds and not out.exists():
                figures = {
                    "cpu": time.process_time() - self._began[1],
                    "turns": self._turns.total(),
                    "fewest_turns": min(self._turns[island] for island in self._heard),
                    "silence": max(self._longest_silence, now - min(self._heard.values())),
                }
                out.write_text(json.dumps(figures | self._counts))
            return overview

    return Metered


def measure(scheme: str, args: argparse.Namespace, out: Path) -> list[str]:
    settings = Settings.of(_BRISK | {"scheme": scheme, "islands": args.islands})
    run = Run(RunRequest(generated(args.customers), settings), Display(settings, quiet=True))
    with patch("vrptw_islands.driver.cluster.watch.CoordinatorActor", metered(args.seconds, out)):
        run.start()
        while not out.exists() and not run.wait(0.5):
            pass
        run.stop()
        run.close()
    run.result()
    seen = json.loads(out.read_text())
    return [
        f"{seen['turns']:,} of {seen['reports']:,}",
        f"{seen['fewest_turns']}",
        f"{seen['silence']:.1f} s",
        f"{seen['immigrants'] / seen['turns']:.2f}",
        f"{1000 * seen['cpu'] / seen['turns']:.2f} ms",
        f"{seen['bytes'] / seen['weighed']:,.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--schemes", nargs="+", default=["ring", "r-eax", "ks", "panmictic"])
    parser.add_argument("--islands", type=int, default=32)
    parser.add_argument("--customers", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=20)
    args = parser.parse_args()
    print("| | Co-operations, of all reports | Fewest by an island | Longest silence | Immigrants | CPU time | Bytes |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for scheme in args.schemes:
            with local_ray():
                print(f"| {scheme} | " + " | ".join(measure(scheme, args, Path(folder) / scheme)) + " |", flush=True)


if __name__ == "__main__":
    main()
