"""A plan as text: CVRPLIB's solution, our JSON, the schedule as CSV, and GeoJSON."""

import csv
import io
import json
import math
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel, ConfigDict

from vrptw_islands.driver.inputs.plans.files import RESULT_FORMAT
from vrptw_islands.driver.inputs.plans.record import Record
from vrptw_islands.driver.outputs.plan_data import PlanData, ResultData
from vrptw_islands.driver.outputs.route_lines import joined, route_lines
from vrptw_islands.driver.outputs.schedule import (
    COLUMNS,
    FURTHER_COLUMNS,
    date_columns,
    detail_columns,
    fleet_columns,
    schedule_rows,
    trips_of,
)
from vrptw_islands.islands.model.problem import Rounding, StopId
from vrptw_islands.islands.model.roads import CREDIT
from vrptw_islands.islands.model.values.labels import storable_id
from vrptw_islands.islands.settings import Objective, Preset

_ONLY_IF_GIVEN = ("changes", "new_sheets", "answer", "feasible", "faults", "replanning")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class _PlanRecord(BaseModel):
    model_config = ConfigDict(defer_build=True)
    format_version: int = RESULT_FORMAT
    changes: list[dict[str, Any]] | None = None
    new_sheets: list[str] | None = None
    answer: str | None = None
    instance: str
    vehicles: int
    distance: float  # null if a leg is closed
    routes: list[list[StopId]]
    rounding: Rounding
    cost: float
    route_vehicles: list[StopId]
    unserved: list[dict[str, Any]]
    notes: list[str]
    verdict: str
    costs: dict[str, float]
    late: list[dict[str, Any]]
    overtime: list[dict[str, Any]]
    moved: list[StopId]
    split: list[dict[str, Any]]
    balance: dict[str, Any] | None


class _CheckRecord(_PlanRecord):
    feasible: bool
    faults: list[str]
    schedule: list[dict[str, Any]]
    replanning: Record | None = None


class _ResultRecord(_PlanRecord):
    fleet_bound: int
    objective: Objective
    preset: Preset
    scheme: str
    interval: int
    islands: int
    seed: int
    generations: int
    migrations: int
    searching_share: float
    elapsed: float
    interrupted: bool
    history: list[dict[str, Any]]
    feasible: bool | None = None
    faults: list[str] | None = None
    schedule: list[dict[str, Any]]
    replanning: Record | None = None


def as_json(plan: PlanData) -> str:
    kind = _ResultRecord if isinstance(plan, ResultData) else _CheckRecord
    fields = {name: getattr(plan, name) for name in kind.model_fields if hasattr(plan, name)}
    fields |= {"instance": plan.problem.name, "rounding": plan.problem.rounding, "schedule": plan.schedule()}
    fields["routes"] = [list(map(storable_id, route)) for route in plan.routes]
    fields["moved"] = list(map(storable_id, plan.moved))
    for row in (*fields["schedule"], *fields["unserved"], *fields["late"]):
        row["id"] = storable_id(row["id"])
    if isinstance(plan, ResultData):
        fields |= plan.settings.model_dump(include={"objective", "preset", "scheme", "interval"})
        fields["history"] = [
            {key: value for key, value in vars(step).items() if value is not None} for step in plan.history
        ]
    if plan.differences is not None:
        fields["changes"] = [row | {"id": storable_id(row["id"])} for row in plan.differences.as_rows()]
        fields["new_sheets"] = plan.differences.new_sheets
    unused = {name for name in _ONLY_IF_GIVEN if fields.get(name) is None}
    return kind(**fields).model_dump_json(exclude=unused) + "\n"


def as_sol(plan: PlanData) -> str:
    """Where the vehicles are listed, line k is vehicle k."""
    fleet = plan.problem.fleet
    idle: list[list[int]] = [[]] * (len(fleet.names) - len(plan.stops)) if plan.problem.set_objective else []
    visits = [[stop for stop in route if stop not in plan.problem.day.past.hidden] for route in plan.stops]
    shown = [*visits, *idle] if fleet.is_listed else filter(None, visits)
    routes = [" ".join([f"Route #{number}:", *map(str, route)]) + "\n" for number, route in enumerate(shown, 1)]
    objective = plan.settings.objective if isinstance(plan, ResultData) else plan.problem.default_objective
    return "".join(routes) + f"Cost {plan.cost if objective == 'cost' else plan.distance:.2f}\n"


def as_csv(plan: PlanData) -> str:
    problem = plan.problem
    columns = (*COLUMNS, *FURTHER_COLUMNS, *fleet_columns(problem), *date_columns(problem), *detail_columns(problem))
    return csv_text(columns, ([row[name] for name in columns] for row in plan.schedule(full=True)))


def csv_text(columns: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    file = io.StringIO()
    csv.writer(file).writerows([map(_cell, columns), *(map(_cell, row) for row in rows)])
    text = file.getvalue()
    return text if text.isascii() else "\ufeff" + text  # without the mark, Excel takes it for a legacy code page


def _cell(value: object) -> object:
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"  # or a spreadsheet would run it
    return f"{value:.15g}" if isinstance(value, float) else value


def as_geojson(plan: PlanData) -> str:
    """A line for each route, and a point for each stop, with its row of the schedule."""
    problem = plan.problem
    assert problem.coordinates is not None
    places = [[math.remainder(lon, 360), lat] for lon, lat in problem.coordinates.tolist()]
    lines, points = (
        [],
        [_feature("Point", places[stop], {"id": problem.ids[stop], "depot": True}) for stop in problem.depots],
    )
    drawn = route_lines(problem, plan.stops)
    for trip in trips_of(problem, plan.stops):
        facts: dict[str, Any] = {"vehicle": trip.name, "stops": len(trip.customers), "load": trip.load}
        facts["distance"] = round(trip.distance, 6) if math.isfinite(trip.distance) else None
        facts |= {"cost": round(trip.cost, 6)} if plan.has_cost and math.isfinite(trip.cost) else {}
        line = [[math.remainder(lon, 360), lat] for lon, lat in joined(drawn.legs[trip.vehicle]).tolist()]
        lines.append(_feature("LineString", line, facts))
        rows = zip(trip.calls, schedule_rows(problem, trip), strict=True)
        points += [_feature("Point", places[call.stop], row) for call, row in rows if not call.is_depot]
    for stop, reason in plan.left_out.items():
        points.append(_feature("Point", places[stop], {"id": problem.ids[stop], "unserved": reason}))
    credit = {"attribution": CREDIT} if problem.roads else {}
    notes = {"notes": plan.notes} if plan.notes else {}
    collection = {"type": "FeatureCollection", **credit, **notes, "features": lines + points}
    return json.dumps(collection, ensure_ascii=False, default=str) + "\n"


def _feature(kind: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}
