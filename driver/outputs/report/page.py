"""Fill in the report's template."""

import base64
import hashlib
from functools import partial

from vrptw_islands.driver.outputs.map_geometry import MOST_LABELS
from vrptw_islands.driver.outputs.pictures.canvas import colour
from vrptw_islands.driver.outputs.pictures.convergence import convergence_figure
from vrptw_islands.driver.outputs.plan_data import PlanData, ResultData
from vrptw_islands.driver.outputs.report.maps import ReportMap
from vrptw_islands.driver.outputs.report.templates import asset, templates_of
from vrptw_islands.driver.outputs.report.timeline import TimeAxis
from vrptw_islands.driver.outputs.schedule import Call, collected, schedule_rows, trips_of, unloaded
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


def as_html(plan: PlanData) -> str:
    problem, trips = plan.problem, trips_of(plan.problem, plan.stops)
    result = plan if isinstance(plan, ResultData) else None
    script, environment = asset("report.js"), templates_of(__package__)
    environment.filters |= {"amount": amount, "colour": colour, "label": label, "with_unit": with_unit}
    environment.filters |= {"time": partial(short_time, problem), "duration": partial(length_of_time, problem)}
    environment.filters |= {"loads": partial(loads_text, problem), "breaks": partial(breaks_text, problem)}
    return environment.get_template("report.html").render(
        plan=plan,
        problem=problem,
        result=result,
        faults=getattr(plan, "faults", []),
        trips=trips,
        rows_of=lambda trip: zip(trip.calls, schedule_rows(problem, trip), strict=True),
        unloaded=unloaded,
        collected=collected,
        remark=partial(_remark, problem),
        window_of=partial(window_text, problem),
        unserved=plan.left_out,
        map=None if problem.coordinates is None else ReportMap(problem, plan.stops),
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
