"""Show a run on standard error: one live line on a terminal, and plain lines elsewhere."""

import logging
import math
from types import TracebackType
from typing import Self

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from vrptw_islands.driver.runs.state import Progress
from vrptw_islands.islands.settings import Settings

LOGGER = logging.getLogger("vrptw_islands")
_SHORTEST_PAUSE, _LONGEST_PAUSE = 5.0, 60.0  # between plain lines


class Display:
    def __init__(self, settings: Settings, quiet: bool = False) -> None:
        self._settings = settings
        self._console = Console(stderr=True, quiet=quiet, markup=False, highlight=False, emoji=False)
        self._live = Live(console=self._console, auto_refresh=False, transient=True, redirect_stdout=False)
        self._last: Progress | None = None

    def __enter__(self) -> Self:
        if self._console.is_terminal:
            self._live.start()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self._live.stop()

    def say(self, message: str) -> None:
        if self._console.quiet:
            LOGGER.info(message)
        self._console.print(message, soft_wrap=True)

    def warn(self, message: str) -> None:
        """A fault is told even when progress is not."""
        if self._console.quiet:
            LOGGER.warning(message)
        else:
            self.say(message)

    def show(self, progress: Progress) -> None:
        if self._console.is_terminal:
            row = Table.grid(padding=(0, 2))
            row.add_row(ProgressBar(1.0, self._share_done(progress), width=16), self._describe(progress))
            self._live.update(row, refresh=True)
        elif progress.vehicles is not None and self._is_news(progress):
            self._last = progress
            self.say(self._describe(progress))

    def _is_news(self, progress: Progress) -> bool:
        if self._last is None:
            return True
        pause = progress.elapsed - self._last.elapsed
        if progress.stage != self._last.stage:
            return pause >= 1.0
        is_due = pause >= min(max(_SHORTEST_PAUSE, progress.elapsed / 20), _LONGEST_PAUSE)
        return is_due and progress.distance != self._last.distance

    def _share_done(self, progress: Progress) -> float:
        limit, generations = self._settings.time_limit or math.inf, self._settings.generations or math.inf
        return 0.0 if progress.vehicles is None else max(progress.elapsed / limit, progress.generations / generations)

    def _describe(self, progress: Progress) -> str:
        line, limit = f"{progress.elapsed:6.1f} s  {progress.stage:<10}", self._settings.time_limit
        if progress.vehicles is None:
            return line
        line += f"  {progress.vehicles} vehicles  distance {progress.distance:.2f}"
        line += (
            "" if progress.cost is None else f"  cost {progress.cost:.2f}"
        ) + "  not all served" * progress.leaves_some_out
        if limit is None:
            return line
        may_end_sooner = (
            self._settings.generations or self._settings.patience or self._settings.left_open & {"patience"}
        )
        return f"{line}  {'<' * bool(may_end_sooner)}{_rounded(max(0.0, limit - progress.elapsed))} left"


def _rounded(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
