"""Fill in the report's template."""

import base64
import hashlib

from vrptw_islands.driver.outputs.day_summary import day_summary
from vrptw_islands.driver.outputs.map_geometry import MOST_LABELS
from vrptw_islands.driver.outputs.pictures.convergence import convergence_figure
from vrptw_islands.driver.outputs.pictures.routes import route_figure
from vrptw_islands.driver.outputs.plan_data import PlanData, ResultData
from vrptw_islands.driver.outputs.report.maps import ReportMap
from vrptw_islands.driver.outputs.report.plan_pages import templates_for
from vrptw_islands.driver.outputs.report.templates import asset
from vrptw_islands.driver.outputs.report.timeline import TimeAxis
from vrptw_islands.driver.outputs.schedule import first_routes, trips_of
from vrptw_islands.islands.model.roads import CREDIT

MOST_SHOWN = 5000  # stops, each of which takes some twenty elements of the page
_SCRIPTS = ("picking.js", "labels.js", "steering.js", "map.js", "search.js")


def as_html(plan: PlanData) -> str:
    problem, shown = plan.problem, first_routes(plan.stops, MOST_SHOWN)
    trips, faults = trips_of(problem, shown), getattr(plan, "faults", [])
    is_excerpt = len(trips) < plan.vehicles or len(plan.absent) > MOST_SHOWN
    result = plan if isinstance(plan, ResultData) else None
    script = "\n".join(map(asset, _SCRIPTS))
    template = templates_for(plan).get_template("report.html")
    return template.render(
        result=result,
        most_shown=MOST_SHOWN,
        day_summary=day_summary(plan),
        faults=faults[:MOST_SHOWN],
        more_faults=max(0, len(faults) - MOST_SHOWN),
        is_excerpt=is_excerpt,
        overview=route_figure(plan) if is_excerpt and problem.coordinates is not None else None,
        trips=trips,
        unserved=plan.reasons_for(plan.absent[:MOST_SHOWN]) if is_excerpt else plan.left_out,
        map=None if problem.coordinates is None else ReportMap(problem, shown),
        credit=CREDIT if problem.roads else "",
        is_crowded=problem.customers > MOST_LABELS,
        axis=TimeAxis(problem, trips),
        convergence=convergence_figure(result) if result and result.history else None,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
