"""The routes as a picture."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from vrptw_islands.driver.outputs.map_geometry import MOST_LABELS, aspect_of, in_one_piece, label_centres, middle_of
from vrptw_islands.driver.outputs.pictures.canvas import Picture, colour, encoded, laying_out
from vrptw_islands.driver.outputs.plan_data import PlanData
from vrptw_islands.driver.outputs.route_lines import RouteLines, route_lines, streets_around
from vrptw_islands.driver.outputs.wording import label
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.model.roads import CREDIT

_MOST_IN_LEGEND = 12
_CROWD = 200  # customers, above which legs to and from the depot would hide the rest
_MOST_IN_DETAIL = 5000  # customers, above which stops and arrows would be too small to see
_SHORTEST_ARROWED_LEG = 0.04  # of the map's side
_STREET_WIDTHS = (1.6, 1.2, 0.7, 0.3)
_LABEL_GAP = 5  # points


def route_figure(plan: PlanData, axes: Axes | None = None) -> Figure:
    problem, aspect = plan.problem, aspect_of(plan.problem)
    assert problem.coordinates is not None
    places = in_one_piece(problem, problem.coordinates)
    axes = axes or Picture(9, 8).add_subplot()
    if problem.customers > _MOST_IN_DETAIL:
        _draw_outlines(axes, plan, places)
    else:
        _draw_streets(axes, problem, lines := route_lines(problem, plan.stops))
        _draw_routes(axes, plan, places, lines)
    if unserved := plan.absent:
        axes.scatter(*places[unserved].T, marker="x", color="red", zorder=4, label="Not visited")
    x, y = places[list(problem.depots)].T
    axes.scatter(x, y, s=70, marker="s", color="black", edgecolors="white", zorder=5, label="Depot")
    if plan.vehicles <= _MOST_IN_LEGEND:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
    verdict = ", infeasible" if getattr(plan, "faults", None) else ""
    distance = f"{plan.distance:,.2f} {problem.distance_unit}".strip()
    axes.set_title(
        f"{label(problem.name, 40)}: {plan.vehicles} vehicles, distance {distance}{verdict}", parse_math=False
    )
    axes.set(xlabel="Longitude", ylabel="Latitude") if problem.is_geographic else axes.set(xlabel="x", ylabel="y")
    axes.margins(0.08 if problem.customers <= MOST_LABELS else 0.03)
    axes.ticklabel_format(useOffset=False)
    axes.set_aspect(aspect, adjustable="datalim")
    figure = axes.figure.figure
    assert isinstance(figure, Figure)
    if problem.customers <= MOST_LABELS:
        _label_stops(figure, axes, problem, places)
    return figure


def _draw_outlines(axes: Axes, plan: PlanData, places: Floats) -> None:
    """Each route as one thin line through its customers."""
    driven = {vehicle: route for vehicle, route in enumerate(plan.stops, 1) if route}
    lines = [places[route if len(route) > 1 else route * 2] for route in driven.values()]
    width = max(0.1, 70 / len(places) ** 0.5)
    axes.add_collection(LineCollection(lines, colors=list(map(colour, driven)), linewidths=width, capstyle="round"))


def _draw_streets(axes: Axes, problem: Problem, lines: RouteLines) -> None:
    for streets, width in zip(streets_around(problem, lines), _STREET_WIDTHS, strict=False):
        segments = [in_one_piece(problem, street) for street in streets]
        axes.add_collection(LineCollection(segments, colors="#d5d9de", linewidths=width, zorder=0), autolim=False)
    if problem.roads is not None:
        axes.text(0.995, 0.005, CREDIT, transform=axes.transAxes, ha="right", va="bottom", fontsize=7, color="#5d6875")


def _draw_routes(axes: Axes, plan: PlanData, places: Floats, lines: RouteLines) -> None:
    if not lines.legs:
        return
    legs = {vehicle: [in_one_piece(plan.problem, leg) for leg in own] for vehicle, own in lines.legs.items()}
    is_crowded = plan.problem.customers > _CROWD
    width, dot = (1.0, min(8.0, 6000 / len(places))) if is_crowded else (1.5, 22.0)
    faint = {"linewidths": 0.6 * width, "linestyles": "--", "alpha": 0.25 if is_crowded else 0.7}
    for part, style in ((lambda own: [own[0], own[-1]], faint), (lambda own: own[1:-1], {"linewidths": width})):
        colours = [colour(vehicle) for vehicle, own in legs.items() for _ in part(own)]
        axes.add_collection(
            LineCollection([leg for own in legs.values() for leg in part(own)], colors=colours, **style)
        )
    x, y = places[[stop for route in plan.stops for stop in route]].T
    colours = [colour(vehicle) for vehicle, route in enumerate(plan.stops, 1) for _ in route]
    axes.scatter(x, y, s=dot, c=colours, linewidths=0, zorder=3)
    shortest = _SHORTEST_ARROWED_LEG * float(np.ptp(places, axis=0).max())
    for vehicle, own in legs.items():
        _draw_arrows(axes, own[1:-1] or own if is_crowded else own, colour(vehicle), np.inf if is_crowded else shortest)
        if len(legs) <= _MOST_IN_LEGEND:
            axes.plot(
                [],
                [],
                color=colour(vehicle),
                label=f"Vehicle {label(plan.problem.fleet.name(vehicle - 1))}".replace("$", r"\$"),
            )


def _draw_arrows(axes: Axes, legs: list[Floats], own: str, shortest: float) -> None:
    """On the longest leg, and on any other that has room."""
    middles = [middle_of(leg) for leg in legs]
    shortest = min(shortest, max(length for _, _, length in middles))
    style = {"arrowstyle": "-|>", "color": own, "shrinkA": 0, "shrinkB": 0, "linewidth": 0}
    for middle, direction, length in middles:
        if length >= shortest and length > 0:
            tail = middle - 1e-3 * length * direction
            axes.annotate("", tuple(middle), tuple(tail), arrowprops=style, size=16).set_in_layout(False)


def _label_stops(figure: Figure, axes: Axes, problem: Problem, places: Floats) -> None:
    """A label for which there is no room is left out."""
    texts = [
        axes.annotate(label(stop), place, (0, 0), textcoords="offset points", parse_math=False)
        for stop, place in zip(problem.ids, places, strict=True)
    ]
    for text in texts:
        text.set(ha="center", va="center", fontsize=8, in_layout=False)
    with laying_out():
        figure.draw_without_rendering()
        sizes = np.array([text.get_window_extent().size for text in texts]) * 72 / figure.dpi + (3, 0)
    points = axes.transData.transform(places) * 72 / figure.dpi
    for text, point, centre in zip(texts, points, label_centres(points, sizes, _LABEL_GAP), strict=True):
        text.remove() if centre is None else text.set_position(tuple(centre - point))


def as_png(plan: PlanData) -> bytes:
    return encoded(route_figure(plan), "png")


def as_svg(plan: PlanData) -> bytes:
    return encoded(route_figure(plan), "svg")
