"""Compile or load the kernels that only large problems use."""

from functools import cache
from random import Random

import numpy as np

from vrptw_islands.islands.large.cooling import Span
from vrptw_islands.islands.large.data import large_data
from vrptw_islands.islands.large.messages import Part
from vrptw_islands.islands.large.part_search import PartSearch
from vrptw_islands.islands.large.savings import savings_plan
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.clock import WorkClock
from vrptw_islands.islands.search.context import finished
from vrptw_islands.islands.settings import Settings


@cache
def call_untimed_kernels() -> None:
    """Through the code that a run uses, so that they are compiled for the very same types."""
    problem = Problem(coordinates=np.arange(10).reshape(5, 2) ** 2 % 7, demand=1, capacity=2)
    data = large_data(problem, settings := Settings.of({"seed": 0}))
    part = Part(finished(savings_plan(data, np.random.default_rng(0))), {}, 0)
    finished(PartSearch(data, settings, WorkClock(), Random(0)).improve(part, 0.0, Span(1.0, 1.0)))
