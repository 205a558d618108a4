"""The vehicle or the order that a user has named."""

from vrptw_islands.driver.inputs.cells.rows import id_text
from vrptw_islands.driver.inputs.plans.given import loosely_written, stop_numbers, vehicle_numbers
from vrptw_islands.driver.outputs.wording import listed
from vrptw_islands.driver.replanning.timed_plans import vehicles_by_name
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import option


def vehicle_called(problem: Problem, name: object, keyword: str) -> int:
    """By its id, its driver or its plate."""
    exactly = vehicles_by_name(problem)
    vehicle = exactly.get(id_text(name), vehicle_numbers(problem.fleet).get(loosely_written(name)))
    if vehicle is None:
        known = listed(list(map(repr, exactly)))
        raise InputError(f"{option(keyword)} names {id_text(name)!r}, which is no vehicle. There are {known}")
    return vehicle


def order_called(problem: Problem, name: object, where: str) -> int:
    stop = stop_numbers(problem).get(id_text(name))
    if stop is None or stop in problem.depots:
        raise InputError(f"{where} names {id_text(name)!r}, which is the id of no order")
    return stop
