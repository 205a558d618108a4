"""Each island's best plan over time."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from vrptw_islands.driver.outputs.pictures.canvas import Picture, colour
from vrptw_islands.driver.outputs.plan_data import Improvement, ResultData

_MOST_IN_LEGEND = 12
_EARLY_SHARE = 0.15  # of the run: its first plans are so long that they would flatten the rest


def convergence_figure(result: ResultData) -> Figure:
    figure = Picture(11, 3.4)
    fleet, length = figure.subplots(1, 2, width_ratios=(1, 2))
    lines = [(f"Island {island}", colour(island + 1), 1.6, steps) for island, steps in result.island_histories.items()]
    for name, own, width, steps in [*lines, ("Best of all", "black", 0.8, result.history)]:
        is_named = len(lines) <= _MOST_IN_LEGEND or own == "black"
        times = [*(step.elapsed for step in steps), max(result.elapsed, steps[-1].elapsed)]
        for axes, field in ((fleet, "vehicles"), (length, "value")):
            values = [getattr(step, field) for step in (*steps, steps[-1])]
            axes.step(times, values, where="post", color=own, linewidth=width, label=name if is_named else None)
    for axes, name in ((fleet, "Vehicles"), (length, "Cost" if result.settings.objective == "cost" else "Distance")):
        axes.set(xlabel="Seconds", ylabel=name, xlim=(0, max(result.elapsed, 0.01)))
        axes.ticklabel_format(useOffset=False, style="plain")
        axes.grid(alpha=0.25)
    fleet.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _frame_the_end(length, [result.history, *result.island_histories.values()], _EARLY_SHARE * result.elapsed)
    length.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8)
    return figure


def _frame_the_end(axes: Axes, histories: Sequence[Sequence[Improvement]], after: float) -> None:
    late = [step.value for steps in histories for step in steps if step.elapsed >= after or step is steps[-1]]
    span = min(max(max(late) - min(late), 0.02 * min(late)), 0.25 * min(late)) or 1.0
    highest = max(min(late) + span, *(steps[-1].value for steps in histories))
    axes.set_ylim(min(late) - 0.08 * span, highest + 0.08 * span)
