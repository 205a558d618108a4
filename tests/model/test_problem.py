import inspect
import pickle
from dataclasses import FrozenInstanceError

import pytest

import vrptw_islands as vi
from vrptw_islands.islands.model.building import Parts
from vrptw_islands.islands.model.notes import Level, Note

RELEASED_ATTRIBUTES = (
    "name ids coordinates is_geographic depots fleet needs further_rules profiles vroom_request given_routes "
    "set_objective demand ready due service capacity vehicles distances durations rounding speed clock_times depart "
    "details distance_unit time_unit roads notes doubts"
)


@pytest.fixture
def problem():
    return vi.Problem(coordinates=[(0, 0), (3, 4), (6, 8)], demand=2, capacity=5, vehicles=2, name="day")


def test_every_released_attribute_is_there(problem):
    copy = pickle.loads(pickle.dumps(problem))
    assert [name for name in RELEASED_ATTRIBUTES.split() if not hasattr(copy, name)] == []
    assert (copy.name, copy.capacity, copy.vehicles, copy.demand.tolist()) == ("day", 5, 2, [0, 2, 2])


@pytest.mark.parametrize("name", Parts._fields)
def test_each_part_is_frozen(problem, name):
    part = getattr(problem, name)
    with pytest.raises(FrozenInstanceError):
        setattr(part, next(iter(inspect.signature(type(part)).parameters)), None)


def test_a_program_may_set_an_attribute_and_changes_no_copy_by_that(problem):
    copy = problem.departing("late")
    problem.vehicles, problem.name = 1, "night"
    assert (problem.fleet.size, problem.source.name, copy.vehicles, copy.name) == (1, "night", 2, "day")


def test_an_amended_problem_is_a_copy(problem):
    other = problem.amended(time_unit="min", notes=(Note("Plain."), Note("hours?", Level.DOUBT)))
    assert (other.time_unit, other.notes, other.doubts) == ("min", ("Plain.", "Note: hours?"), ("Note: hours?",))
    assert (problem.time_unit, problem.notes) == ("", ())
    with pytest.raises(TypeError, match="colour"):
        problem.amended(colour="red")
