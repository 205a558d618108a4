"""Fill in the report's template."""

import base64
import hashlib
import math
from typing import Any

from vrptw_islands.driver.outputs.pictures.canvas import colour, label
from vrptw_islands.driver.outputs.pictures.convergence import convergence_figure
from vrptw_islands.driver.outputs.pictures.routes import MOST_LABELS
from vrptw_islands.driver.outputs.plan_data import PlanData, ResultData
from vrptw_islands.driver.outputs.report.layout import TimeAxis, map_places
from vrptw_islands.driver.outputs.report.templates import asset, templates_of
from vrptw_islands.driver.outputs.schedule import schedule_rows, trips_of


def as_html(plan: PlanData) -> str:
    problem, trips = plan.problem, trips_of(plan.problem, plan.stops)
    places, map_size = (None, None) if problem.coordinates is None else map_places(problem)
    result = plan if isinstance(plan, ResultData) else None
    script, environment = asset("report.js"), templates_of(__package__)
    environment.filters |= {"amount": _amount, "colour": colour, "label": label}
    return environment.get_template("report.html").render(
        plan=plan,
        problem=problem,
        result=result,
        faults=getattr(plan, "faults", []),
        trips=trips,
        rows_of=lambda trip: zip(trip.calls, schedule_rows(problem, trip), strict=True),
        window_of=lambda stop: _window(plan, stop),
        unserved=sorted(set(range(1, len(problem.ids))).difference(*plan.stops)),
        places=places,
        map_size=map_size,
        is_crowded=problem.customers > MOST_LABELS,
        axis=TimeAxis(problem, trips),
        km=" km" if problem.speed is not None else "",
        convergence=convergence_figure(result) if result and result.history else None,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _amount(value: Any) -> Any:
    if not isinstance(value, float):
        return "" if value is None else value
    return f"{value:,.2f}".rstrip("0").rstrip(".") if value == 0 or abs(value) >= 0.01 else f"{value:.2g}"


def _window(plan: PlanData, stop: int) -> str:
    ready, due, show = plan.problem.ready[stop], plan.problem.due[stop], plan.problem.show_time
    if math.isinf(due):
        return f"from {show(ready)}" if ready else "any time"
    return f"{show(ready)} to {show(due)}"
