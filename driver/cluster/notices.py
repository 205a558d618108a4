"""Tell the user of slow islands, lost migrants and missing CPUs, without repeating it at every look."""

from collections.abc import Callable

from vrptw_islands.islands.cooperation.messages import Overview

_MIGRANT_PAUSE_SECONDS = 30.0


class Notices:
    def __init__(self, warn: Callable[[str], None], elapsed: Callable[[], float]) -> None:
        self._warn, self._elapsed = warn, elapsed
        self._slow: set[int] = set()
        self._lost_migrants: dict[int, int] = {}
        self._untold_migrants, self._migrants_told_at = 0, -_MIGRANT_PAUSE_SECONDS
        self._waiting = 0

    def read(self, overview: Overview) -> None:
        if newly_slow := sorted(overview.silences.keys() - self._slow):
            self._warn(
                f"No word from {_named(newly_slow)} for {min(overview.silences.values()):.0f} s. The rest go on."
            )
        self._slow = set(overview.silences)
        for status in overview.statuses:
            self._untold_migrants += max(0, status.lost_migrants - self._lost_migrants.get(status.island, 0))
            self._lost_migrants[status.island] = status.lost_migrants
        if self._untold_migrants and self._elapsed() - self._migrants_told_at >= _MIGRANT_PAUSE_SECONDS:
            self._warn(f"Migrants that were lost on the way, and skipped: {self._untold_migrants}.")
            self._untold_migrants, self._migrants_told_at = 0, self._elapsed()

    def back(self, island: int, has_snapshot: bool) -> None:
        self._warn(f"Island {island} is back, from {'its last snapshot' if has_snapshot else 'the plans of others'}.")

    def waiting_for_cpus(self, islands: int) -> None:
        if islands and islands != self._waiting:
            self._warn(f"Islands that wait for a CPU: {islands}. They join when the cluster has grown.")
        elif self._waiting and not islands:
            self._warn("Every island has a CPU now.")
        self._waiting = islands

    def missed_the_end(self, islands: list[int]) -> None:
        if islands:
            self._warn(f"The run ends without a last word from {_named(islands)}.")


def _named(islands: list[int]) -> str:
    return f"island{'s' * (len(islands) > 1)} {', '.join(map(str, sorted(islands)))}"
