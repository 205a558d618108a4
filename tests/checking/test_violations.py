import math

import pytest

import vrptw_islands as vi
from vrptw_islands.islands.checking.sentences import sentence
from vrptw_islands.islands.checking.violations import Rule, Violation


def line(**rules):
    return vi.Problem(ids=["depot", "{near}", "far"], coordinates=[(0, 0), (10, 0), (20, 0)], **rules)


@pytest.mark.parametrize(
    ("problem", "routes", "violation", "fault"),
    [
        (line(), [["far"]], Violation(Rule.UNVISITED, stop=1), "coverage: customer {near} is not visited"),
        (
            line(demand=3, capacity=5),
            [["{near}", "far"]],
            Violation(Rule.CAPACITY, 0, None, 6, 5, "demand"),
            "capacity: route 1 carries 6, but a vehicle holds 5",
        ),
        (
            line(due=[math.inf, 60, 15], speed=60, clock_times=True),
            [["{near}"], ["far"]],
            Violation(Rule.TIME_WINDOW, 1, 2, 20, 15, "min"),
            "time window: route 2 reaches customer far at 00:20, but it closes at 00:15",
        ),
        (
            line(vehicles=1),
            [["{near}"], ["far"]],
            Violation(Rule.FLEET_SIZE, amount=2, limit=1),
            "fleet: the plan uses 2 vehicles, but there are 1",
        ),
    ],
)
def test_a_violation_is_data_and_its_fault_a_sentence(problem, routes, violation, fault):
    plan = vi.check(problem, routes)
    assert (plan.violations, plan.faults) == ([violation], [fault])


def test_every_rule_has_a_sentence_of_its_own():
    problem = vi.Problem(coordinates=[(0, 0)] * 3, pin={1: 1}, position={1: "last"}, together={1: "A", 2: "A"})
    assert len({sentence(problem, Violation(rule, 0, 1, 2, 1, "demand")) for rule in Rule}) == len(Rule)
