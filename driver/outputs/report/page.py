"""Fill in the report's template."""

import base64
import hashlib
from functools import partial

from vrptw_islands.driver.outputs.map_geometry import MOST_LABELS
from vrptw_islands.driver.outputs.pictures.canvas import colour
from vrptw_islands.driver.outputs.pictures.convergence import convergence_figure
from vrptw_islands.driver.outputs.pictures.routes import route_figure
from vrptw_islands.driver.outputs.plan_data import PlanData, ResultData
from vrptw_islands.driver.outputs.report.maps import ReportMap
from vrptw_islands.driver.outputs.report.templates import asset, templates_of
from vrptw_islands.driver.outputs.report.timeline import TimeAxis
from vrptw_islands.driver.outputs.schedule import Call, collected, first_routes, schedule_rows, trips_of, unloaded
from vrptw_islands.driver.outputs.wording import (
    amount,
    breaks_text,
    label,
    length_of_time,
    loads_text,
    short_time,
    window_text,
    with_unit,
)
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.roads import CREDIT

MOST_SHOWN = 5000  # stops, each of which takes some twenty elements of the page


def as_html(plan: PlanData) -> str:
    problem, shown = plan.problem, first_routes(plan.stops, MOST_SHOWN)
    trips, faults = trips_of(problem, shown), getattr(plan, "faults", [])
    is_excerpt = len(trips) < plan.vehicles or len(plan.absent) > MOST_SHOWN
    result = plan if isinstance(plan, ResultData) else None
    script, environment = asset("report.js"), templates_of(__package__)
    environment.filters |= {"amount": amount, "colour": colour, "label": label, "with_unit": with_unit}
    environment.filters |= {"time": partial(short_time, problem), "duration": partial(length_of_time, problem)}
    environment.filters |= {"loads": partial(loads_text, problem), "breaks": partial(breaks_text, problem)}
    return environment.get_template("report.html").render(
        plan=plan,
        problem=problem,
        result=result,
        faults=faults[:MOST_SHOWN],
        more_faults=max(0, len(faults) - MOST_SHOWN),
        is_excerpt=is_excerpt,
        overview=route_figure(plan) if is_excerpt and problem.coordinates is not None else None,
        trips=trips,
        rows_of=lambda trip: zip(trip.calls, schedule_rows(problem, trip), strict=True),
        unloaded=unloaded,
        collected=collected,
        remark=partial(_remark, problem),
        window_of=partial(window_text, problem),
        unserved=plan.reasons_for(plan.absent[:MOST_SHOWN]) if is_excerpt else plan.left_out,
        map=None if problem.coordinates is None else ReportMap(problem, shown),
        credit=CREDIT if problem.roads else "",
        is_crowded=problem.customers > MOST_LABELS,
        axis=TimeAxis(problem, trips),
        convergence=convergence_figure(result) if result and result.history else None,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _remark(problem: Problem, call: Call) -> str:
    if call.stop in problem.needs.partners:
        partner = problem.ids[problem.needs.partners[call.stop]]
        return f" (pickup for {partner})" if call.activity == "pickup" else f" (delivery from {partner})"
    return " (reload)" * (call.activity == "reload")
