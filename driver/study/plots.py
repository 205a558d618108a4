"""The paper's Figures 5 to 7, and diversity over time. Each has a panel for each class."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from vrptw_islands.driver.outputs.pictures.canvas import Picture
from vrptw_islands.driver.study.grid import Configuration
from vrptw_islands.driver.study.outcome import Outcome
from vrptw_islands.driver.study.standings import Standings
from vrptw_islands.islands.model.problem import Floats
from vrptw_islands.schemes import SCHEMES

_COLOURS = dict(
    zip(SCHEMES, ("#777777", "#e69f00", "#8c510a", "#0072b2", "#009e73", "#d62728", "#9b30d9", "#111111"), strict=True)
)
_DASHES, _MARKERS, _HATCHES = ("-", "--", ":", "-."), "os^D", ("", "///", "...", "xx")
_COLUMNS, _POINTS = 3, 200
_EARLY_SHARE = 0.5  # the gaps before it are so large that they would flatten the rest

Steps = Callable[[Outcome], list[tuple[float, float]]]


class Plots:
    def __init__(self, standings: Standings) -> None:
        self._standings, self._configurations = standings, standings.configurations
        self._classes = standings.by_class(standings.comparable)
        self._intervals = sorted({each.interval for each in self._configurations})

    def convergence_times(self) -> Figure:
        def draw(axes: Axes, instances: list[str]) -> None:
            for each in self._configurations:
                seconds, hatch = self._convergence_time(instances, each), _HATCHES[self._variant(each)]
                axes.barh(str(each), seconds, color=self._style(each)["color"], hatch=hatch, edgecolor="white")
            axes.invert_yaxis()
            axes.tick_params(axis="y", labelsize=8)

        return self._panels(draw, "Seconds to the last improvement", "")

    def front(self) -> Figure:
        def draw(axes: Axes, instances: list[str]) -> None:
            for each in self._configurations:
                gap = self._standings.mean(instances, each, self._standings.gap) or 0.0
                axes.plot(self._convergence_time(instances, each), gap, **self._dot(each), alpha=0.85)

        return self._with_legend(self._panels(draw, "Seconds to the last improvement", "Mean gap, %"), self._dot)

    def distances(self) -> Figure:
        standings = self._standings

        def steps(run: Outcome) -> list[tuple[float, float]]:
            fleet, name = standings.fleet_of(run.vehicles), run.trial.instance
            at_fleet = (step for step in run.history if standings.fleet_of(step.vehicles) == fleet)
            return [(step.elapsed, standings.gap_of(step.value, name)) for step in at_fleet]

        def draw(axes: Axes, instances: list[str]) -> None:
            curves = self._curves(axes, instances, steps)
            late = curves[:, int(_EARLY_SHARE * _POINTS) :]
            if (known := late[np.isfinite(late)]).size:
                span = max(known.max() - known.min(), 0.05)
                axes.set_ylim(known.min() - 0.1 * span, known.max() + 0.5 * span)

        return self._with_legend(self._panels(draw, "Seconds", "Mean gap, %"), self._style)

    def diversities(self) -> Figure:
        def draw(axes: Axes, instances: list[str]) -> None:
            self._curves(axes, instances, lambda run: [(elapsed, 100 * share) for elapsed, share in run.samples])
            axes.set_ylim(bottom=0)

        return self._with_legend(self._panels(draw, "Seconds", "Arcs that differ, %"), self._style)

    def _curves(self, axes: Axes, instances: list[str], steps: Steps) -> Floats:
        """A mean begins when all of its runs have a value. A run that has ended keeps its last."""
        groups = [[self._standings.counted(name, each) for name in instances] for each in self._configurations]
        end = max(0.01, *(run.elapsed for group in groups for runs in group for run in runs))
        times = np.linspace(0, end, _POINTS)
        curves = [
            np.mean([np.mean([_held(steps(run), times) for run in runs], axis=0) for runs in group], axis=0)
            for group in groups
        ]
        for each, curve in zip(self._configurations, curves, strict=True):
            axes.plot(times, curve, **self._style(each), linewidth=1.2)
        axes.set_xlim(0, end)
        return np.array(curves)

    def _panels(self, draw: Callable[[Axes, list[str]], None], across: str, up: str) -> Figure:
        rows, columns = math.ceil(len(self._classes) / _COLUMNS), min(len(self._classes), _COLUMNS)
        figure = Picture(5.5 + 2.2 * columns, 0.4 + 3 * rows)
        for number, (kind, instances) in enumerate(self._classes.items(), 1):
            axes = figure.add_subplot(rows, columns, number, title=kind, xlabel=across, ylabel=up)
            axes.grid(alpha=0.25)
            axes.set_axisbelow(True)
            draw(axes, instances)
        return figure

    def _with_legend(self, figure: Figure, style: Callable[[Configuration], dict[str, Any]]) -> Figure:
        keys = [Line2D([], [], label=str(each), **style(each)) for each in self._configurations]
        figure.legend(handles=keys, loc="outside right upper", frameon=False, fontsize=9)
        return figure

    def _convergence_time(self, instances: list[str], configuration: Configuration) -> float:
        return self._standings.mean(instances, configuration, lambda run: run.convergence_time) or 0.0

    def _variant(self, configuration: Configuration) -> int:
        return self._intervals.index(configuration.interval) % len(_DASHES)

    def _style(self, configuration: Configuration) -> dict[str, Any]:
        return {
            "color": _COLOURS.get(configuration.scheme, "black"),
            "linestyle": _DASHES[self._variant(configuration)],
        }

    def _dot(self, configuration: Configuration) -> dict[str, Any]:
        return self._style(configuration) | {"linestyle": "", "marker": _MARKERS[self._variant(configuration)]}


def _held(steps: Sequence[tuple[float, float]], times: Floats) -> Floats:
    values = np.array([math.nan, *(value for _, value in steps)])
    return values[np.searchsorted([elapsed for elapsed, _ in steps], times + 0.005, side="right")]
