"""Routes of ids, as the numbers of stops and vehicles."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from vrptw_islands.driver.inputs.cells.rows import id_text
from vrptw_islands.islands.checking.assignment import assign_vehicles
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.fleet import Fleet
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Problem, StopId
from vrptw_islands.islands.model.values.labels import storable_id

NO_VISITS = ("collect", "pass")  # activities at a stop's place, which do not serve it
PLATE = re.compile("plate|regist|licen[cs]e|kennzeichen|matricul|kenteken", re.IGNORECASE)


class Written(NamedTuple):
    """What a plan says of a visit, as the cells have it."""

    arrival: object = None
    start: object = None
    departure: object = None
    status: object = None
    place: str = "the plan"
    leaves: object = None  # the route's start, if this is its first stop


@dataclass(frozen=True)
class GivenPlan:
    routes: list[list[int]]  # stop numbers, by vehicle
    stated_distance: float | None = None
    strangers: list[str] = field(default_factory=list)  # a complaint about each id that is no customer's
    names: dict[int, StopId] = field(default_factory=dict)  # by vehicle, those that the fleet does not have
    notes: list[Note] = field(default_factory=list)
    written: dict[int, Written] = field(default_factory=dict)  # by stop

    def strictly(self) -> "GivenPlan":
        if self.strangers:
            raise InputError(self.strangers[0])
        return self

    def added_to(self, problem: Problem) -> Problem:
        """With this plan's names for the vehicles, and its warnings."""
        if not (self.names or self.notes or problem.fleet.given_names):
            return problem
        return problem.amended(given_names=self.names).noting(self.notes)


def stop_numbers(problem: Problem) -> dict[str, int]:
    """By each way in which an id may be written."""
    copies = problem.day.past.collections | problem.day.past.passes
    stops = [(number, stop) for number, stop in enumerate(problem.ids) if number not in copies]
    number_of = {f"'{stop}": number for number, stop in stops}  # as our CSV guards formulas
    number_of |= {f"{stop}.0": number for number, stop in stops if str(stop).isdecimal()}
    accented = [(number, stop) for number, stop in stops if isinstance(stop, str) and not stop.isascii()]
    for form in ("NFC", "NFD"):  # an accent is part of its letter, or a mark after it
        number_of |= {unicodedata.normalize(form, stop): number for number, stop in accented}
    number_of |= {str(storable_id(stop)): number for number, stop in stops}
    number_of |= {str(stop): number for number, stop in stops}
    return number_of


def written_by_stop(routes: Iterable[Iterable[tuple[object, Written]]], problem: Problem) -> dict[int, Written]:
    """Each visit is an id, and what is written beside it."""
    number_of, found = stop_numbers(problem), {}
    for route in routes:
        leaves = None
        for index, (name, written) in enumerate(route):
            stop = number_of.get(id_text(name))
            if stop in problem.depots:
                leaves = written.departure if index == 0 else None
            elif stop is not None:
                found[stop], leaves = written._replace(leaves=leaves), None
    return found


def written_in(schedule: Iterable[Mapping[str, object]], problem: Problem) -> dict[int, Written]:
    """In the rows of a schedule of ours."""
    routes: dict[str, list[tuple[object, Written]]] = {}
    for row in (row for row in schedule if row.get("activity") not in NO_VISITS):
        written = Written(row.get("arrival"), row.get("start"), row.get("departure"), row.get("status"))
        routes.setdefault(str(row.get("vehicle")), []).append((row.get("id"), written))
    return written_by_stop(routes.values(), problem)


def loosely_written(name: object) -> str:
    """What `Ann`, `ann` and its like in wide letters have in common."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())


def vehicle_numbers(fleet: Fleet) -> dict[str, int]:
    """By `loosely_written` name. A driver or a plate stands for its vehicle, if no other has it."""
    if not fleet.is_listed:
        return {}
    labels = [
        (loosely_written(label), number) for number in range(len(fleet.names)) for label in _labels(fleet, number)
    ]
    labels += [(loosely_written(name), number) for number, name in enumerate(fleet.names)]
    counts = Counter(label for label, _ in set(labels))
    return {label: number for label, number in labels if counts[label] == 1}


def _labels(fleet: Fleet, number: int) -> list[str]:
    vehicle = fleet.vehicles[fleet.entries[number]]
    plates = [str(text) for name, text in (vehicle.details or {}).items() if PLATE.search(name)]
    return [*plates, vehicle.driver] if vehicle.driver else plates


def plan_of_ids(
    routes: Iterable[Iterable[tuple[object, str]]], problem: Problem, vehicles: Sequence[object] | None
) -> GivenPlan:
    """Each visit is an id, and the place where it is given. A depot may stand at either end of a route."""
    number_of = stop_numbers(problem)
    plan = GivenPlan([])
    for route in routes:
        stops = []
        for stop, place in route:
            if (number := number_of.get(id_text(stop))) is None:
                plan.strangers.append(f"{place} visits {stop!r}, who is not a customer")
            else:
                stops.append(number)
        plan.routes.append(without_ends(stops, problem))
    names = [id_text(name) for name in (vehicles or [])[: len(plan.routes)]]
    if problem.fleet.is_listed:
        return _with_vehicles(plan, problem, names)
    return replace(plan, names={index: _as_id(name) for index, name in enumerate(names) if name != str(index + 1)})


def plan_of_routes(
    routes: Sequence[Iterable[object]], problem: Problem, source: object, vehicles: Sequence[object] | None = None
) -> GivenPlan:
    visits = ([(stop, f"{source}: route {number}") for stop in route] for number, route in enumerate(routes, 1))
    return plan_of_ids(visits, problem, vehicles)


def without_ends(stops: list[int], problem: Problem) -> list[int]:
    stops = stops[1:] if stops and stops[0] in problem.depots else stops
    return stops[:-1] if stops and stops[-1] in problem.depots else stops


def _as_id(name: str) -> StopId:
    if name.isascii() and name.isdecimal() and len(name) < 10 and not name.startswith("0"):
        return int(name)
    return name[1:] if name[:1] == "'" and name[1:2] in tuple("=+-@") else name


def _with_vehicles(plan: GivenPlan, problem: Problem, names: list[str]) -> GivenPlan:
    """A route whose vehicle is not in the fleet gets one that suits it, and keeps its name."""
    fleet, loosely = problem.fleet, vehicle_numbers(problem.fleet)
    exactly = {f"{guard}{name}": number for guard in ("'", "") for number, name in enumerate(fleet.names)}
    known: dict[int, int] = {}
    for index, name in enumerate(names):
        number = exactly.get(name, loosely.get(loosely_written(name)))
        if number is not None and number not in known.values():
            known[index] = number
    drivers = assign_vehicles(problem, plan.routes, known)
    routes: list[list[int]] = [[] for _ in range(max(drivers, default=-1) + 1)]
    for number, index in drivers.items():
        routes[number] = plan.routes[index]
    if not known and all(name.isdecimal() for name in names):  # they only count the routes
        return replace(plan, routes=routes)
    named = GivenPlan(routes, strangers=plan.strangers)
    for number, index in sorted(drivers.items()):
        if index not in known and index < len(names):
            is_repeated = names[index] in exactly or loosely_written(names[index]) in loosely
            named.notes.append(_stand_in(problem, names[index], is_repeated, number, routes[number]))
            if not is_repeated:
                named.names[number] = _as_id(names[index])
    return named


def _stand_in(problem: Problem, name: str, is_repeated: bool, number: int, route: list[int]) -> Note:
    fault = "has two routes. The second" if is_repeated else "is not in the fleet. Its route"
    count = sum(stop not in problem.depots for stop in route)
    stops = "1 stop" if count == 1 else f"{count} stops"
    names = problem.fleet.names
    gets = f"the rules of {names[number]!r}" if number < len(names) else "no vehicle, since none is free"
    return Note.warning(f"the plan's vehicle {name!r} {fault}, with {stops}, gets {gets}.")
