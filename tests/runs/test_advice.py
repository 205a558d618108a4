"""The classifier, and what `--scheme auto` makes of it."""

import json

import numpy as np
import pytest

import vrptw_islands as vi
from vrptw_islands.driver.inputs.benchmarks.generator import generate
from vrptw_islands.driver.runs.advice import advised
from vrptw_islands.islands.model.classes import classify
from vrptw_islands.islands.settings import Settings


def nameless(problem, scale=1.0, seed=0):
    """Only the numbers, in another order and unit."""
    order = np.r_[0, 1 + np.random.default_rng(seed).permutation(problem.customers)]
    lengths = {name: getattr(problem, name)[order] * scale for name in ("coordinates", "ready", "due", "service")}
    return vi.Problem(demand=problem.demand[order], capacity=problem.capacity, **lengths)


@pytest.fixture
def generated(saved):
    return lambda layout, routes: vi.read(saved(generate(200, layout, routes, seed=1), "generated.txt"))


@pytest.mark.parametrize("folder", ["solomon", "gh200", "gh400", "gh1000"])
def test_the_benchmarks_are_classed_without_their_names(data, folder):
    paths = sorted((data / folder).glob("*.txt"))
    right = [path.stem.upper().startswith(classify(nameless(vi.read(path), scale=7)).name) for path in paths]
    assert len(right) >= 56
    assert np.mean(right) >= 0.95


@pytest.mark.parametrize(("layout", "letters"), [("clustered", "C"), ("random", "R"), ("mixed", "RC")])
@pytest.mark.parametrize(("routes", "digit"), [("short", "1"), ("long", "2")])
def test_generated_instances_are_classed_as_they_were_made(generated, layout, letters, routes, digit):
    assert classify(generated(layout, routes)).name == letters + digit


@pytest.mark.parametrize(
    "values",
    [
        {"coordinates": [[0, 0]]},
        {"coordinates": [[0, 0], [1, 1]]},
        {"coordinates": np.zeros((30, 2))},
        {"distances": np.where(np.eye(30), 0, np.inf)},
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_degenerate_problem_has_a_class(values):
    assert classify(vi.Problem(**values)).name in {"C1", "C2", "R1", "R2", "RC1", "RC2"}


@pytest.mark.parametrize(
    ("layout", "routes", "tight", "ample"),
    [
        ("clustered", "short", ("r-eax", 2), ("r-eax", 20)),
        ("clustered", "long", ("ks", 2), ("ks", 20)),
        ("random", "short", ("ks", 2), ("ring", 20)),
        ("random", "long", ("ks", 20), ("ring", 20)),
        ("mixed", "short", ("ks", 20), ("ring", 20)),
        ("mixed", "long", ("ks", 2), ("ring", 20)),
    ],
)
def test_the_papers_preset_follows_table_10(generated, layout, routes, tight, ample):
    problem = generated(layout, routes)
    budgets = [("time_limit", "1m", "11h"), ("generations", 10, 10_000)]
    for key, *limits in budgets:
        for limit, expected in zip(limits, (tight, ample), strict=True):
            said = []
            settings = advised(Settings.of({"preset": "paper", key: limit}), problem, said.append)
            assert (settings.scheme, settings.interval) == expected
            assert all(word in said[0] for word in (expected[0], layout, routes, "Table 10"))


def test_what_the_user_gives_stands(generated):
    problem, said = generated("random", "short"), []
    named = advised(Settings.of({"preset": "paper", "scheme": "pool"}), problem, said.append)
    assert (named.scheme, named.interval, said) == ("pool", 20, [])
    paced = advised(Settings.of({"preset": "paper", "interval": 7}), problem, said.append)
    assert (paced.scheme, paced.interval, "your interval 7" in said[0]) == ("ks", 7, True)


def test_the_command_says_what_it_chose_and_runs_it(islands, instance):
    options = ["--scheme", "auto", "--preset", "paper", "--time-limit", 0.3, "--islands", 1, "--json"]
    status, output, said = islands("solve", instance, *options)
    result = json.loads(output)
    assert status == 0
    assert f"Chose scheme {result['scheme']}, with interval {result['interval']}: for mixed customers" in said
    assert result["scheme"] == "ks"
