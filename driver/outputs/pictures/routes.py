"""The routes as a picture."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from vrptw_islands.driver.outputs.pictures.canvas import Picture, colour, encoded, label
from vrptw_islands.driver.outputs.plan_data import PlanData
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Floats, Problem

MOST_LABELS = 60
_MOST_IN_LEGEND = 12
_CROWD = 200  # customers, above which legs to and from the depot would hide the rest


def map_of(problem: Problem) -> tuple[Floats, float]:
    """The stops' places, and how much longer a unit is upwards than sideways."""
    if problem.coordinates is None:
        raise InputError("there is no map, since the stops have no coordinates")
    if not problem.is_geographic:
        return problem.coordinates, 1.0
    lon, lat = problem.coordinates.T
    lon = lon[0] + (lon - lon[0] + 180) % 360 - 180  # in one piece across the date line
    return np.column_stack([lon, lat]), 1 / max(math.cos(math.radians(lat.mean())), 0.01)


def route_figure(plan: PlanData, axes: Axes | None = None) -> Figure:
    problem = plan.problem
    places, aspect = map_of(problem)
    axes = axes or Picture(9, 8).add_subplot()
    is_crowded = problem.customers > _CROWD
    _draw_routes(axes, plan, places, is_crowded)
    if unserved := sorted(set(range(1, len(places))).difference(*plan.stops)):
        axes.scatter(*places[unserved].T, marker="x", color="red", zorder=4, label="Not visited")
    axes.scatter(
        places[0, 0], places[0, 1], s=70, marker="s", color="black", edgecolors="white", zorder=5, label="Depot"
    )
    for stop, place in zip(problem.ids, places, strict=True) if problem.customers <= MOST_LABELS else ():
        axes.annotate(label(stop), place, (4, 4), textcoords="offset points", fontsize=8, parse_math=False)
    if plan.vehicles <= _MOST_IN_LEGEND:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
    verdict = ", infeasible" if getattr(plan, "faults", None) else ""
    title = f"{label(problem.name, 40)}: {plan.vehicles} vehicles, distance {plan.distance:,.2f}{verdict}"
    axes.set_title(title, parse_math=False)
    axes.set(xlabel="Longitude", ylabel="Latitude") if problem.is_geographic else axes.set(xlabel="x", ylabel="y")
    axes.margins(0.08 if problem.customers <= MOST_LABELS else 0.03)
    axes.ticklabel_format(useOffset=False)
    axes.set_aspect(aspect, adjustable="datalim")
    figure = axes.figure.figure
    assert isinstance(figure, Figure)
    return figure


def _draw_routes(axes: Axes, plan: PlanData, places: Floats, is_crowded: bool) -> None:
    used = {number: route for number, route in enumerate(plan.stops, 1) if route}
    if not used:
        return
    colours = [colour(number) for number in used]
    width, dot = (1.0, min(8.0, 6000 / len(places))) if is_crowded else (1.5, 22.0)
    ends = [places[[route[0], 0, route[-1]]] for route in used.values()]
    faintness = 0.25 if is_crowded else 0.7
    axes.add_collection(LineCollection(ends, colors=colours, linewidths=0.6 * width, linestyles="--", alpha=faintness))
    axes.add_collection(LineCollection([places[route] for route in used.values()], colors=colours, linewidths=width))
    stops = [stop for route in used.values() for stop in route]
    x, y = places[stops].T
    axes.scatter(x, y, s=dot, c=np.repeat(colours, [*map(len, used.values())]), linewidths=0, zorder=3)
    for (number, route), own in zip(used.items(), colours, strict=True) if len(used) <= _MOST_IN_LEGEND else ():
        axes.plot([], [], color=own, label=f"Vehicle {number}")
        tail, tip = (places[0] + share * (places[route[0]] - places[0]) for share in (0.5, 0.51))
        axes.annotate("", tip, tail, arrowprops={"arrowstyle": "-|>", "color": own, "shrinkA": 0, "shrinkB": 0})


def as_png(plan: PlanData) -> bytes:
    return encoded(route_figure(plan), "png")


def as_svg(plan: PlanData) -> bytes:
    return encoded(route_figure(plan), "svg")
