"""A study's figures, from made-up runs whose answers can be worked out by hand."""

import csv
import io
from itertools import product
from random import Random
from statistics import fmean

import pytest

from vrptw_islands.driver.outputs.plan_data import Improvement
from vrptw_islands.driver.study.folder import InstanceFacts, StudySpec
from vrptw_islands.driver.study.grid import Configuration, Trial
from vrptw_islands.driver.study.outcome import Outcome, Sample
from vrptw_islands.driver.study.page import as_html
from vrptw_islands.driver.study.progress import StudyProgress
from vrptw_islands.driver.study.records import Record
from vrptw_islands.driver.study.significance import holm, sign_flip_p
from vrptw_islands.driver.study.standings import Standings
from vrptw_islands.driver.study.texts import as_csv, ranking

RING, KS = Configuration("ring", 2), Configuration("ks", 2)


def run(instance, configuration, seed, distance, vehicles=2):
    return Outcome(
        trial=Trial(instance, *configuration, seed),
        routes=[[stop] for stop in range(1, vehicles + 1)],
        distance=distance,
        elapsed=9,
        history=[Improvement(1, vehicles, 2 * distance), Improvement(seed + 1, vehicles, distance)],
        samples=[Sample(1, 0.5), Sample(9, 0.1)],
    )


def standings(*runs, records=None, **settings):
    facts = InstanceFacts(fingerprint="", vehicles=None, customers=3, kind="R1")
    instances = {each.trial.instance: facts for each in runs}
    return Standings(StudySpec(settings=settings, instances=instances, records=records or {}), runs)


def test_a_shorter_plan_with_more_vehicles_is_in_no_mean():
    runs = [run("a", RING, 1, 110), run("a", RING, 2, 120), run("a", KS, 1, 100), run("a", KS, 2, 50, vehicles=3)]
    study = standings(*runs)
    assert [study.distance("a", each, fmean) for each in (RING, KS)] == [115, 100]
    assert [(row["scheme"], row["at_fleet"], row["mean_gap"]) for row in ranking(study)] == [
        ("ring", 2, 15),
        ("ks", 1, 0),
    ]
    (pair,) = study.comparisons
    assert (pair.pairs, pair.lead, pair.wins, pair.losses, pair.fleet_wins) == (1, -10, 0, 1, 1)
    assert standings(*runs, objective="distance").distance("a", KS, fmean) == 75


def test_an_instance_counts_only_if_every_configuration_has_its_fleet():
    study = standings(run("a", RING, 1, 10), run("a", KS, 1, 11), run("b", RING, 1, 9, 3), run("b", KS, 1, 20))
    assert study.comparable == ["a"]
    assert [study.is_winner(name, KS, min) for name in "ab"] == [False, True]


def test_a_tie_is_a_win_for_both_and_intervals_do_not_compete():
    rare = Configuration("ks", 20)
    study = standings(run("a", RING, 1, 10), run("a", KS, 1, 10.001), run("a", rare, 1, 99))
    assert all(study.is_winner("a", each, min) for each in (RING, KS, rare))


@pytest.mark.parametrize(
    ("vehicles", "distance", "gap", "beats"),
    [
        (2, 101, "1", "false"),
        (2, 99.996, "-0.004", "false"),
        (2, 99, "-1", "true"),
        (1, 500, "", "true"),
        (3, 50, "", "false"),
    ],
)
def test_a_record_is_compared_at_its_fleet_and_its_precision(vehicles, distance, gap, beats):
    records = {"a": Record(vehicles=2, distance=100, source="")}
    (row,) = csv.DictReader(io.StringIO(as_csv(standings(run("a", RING, 1, distance, vehicles), records=records))))
    assert (row["gap"], row["beats_record"]) == (gap, beats)


def test_the_report_has_every_view_and_keeps_text_as_text():
    name = "=<script>alert(1)</script>"
    failed = Outcome(trial=Trial(name, *KS, 2), error="<b>broke</b>")
    records = {name: Record(vehicles=2, distance=10.5, source="<i>mine</i>")}
    study = standings(run(name, RING, 1, 10), run(name, KS, 1, 11), failed, records=records)
    page = as_html(study)
    views = ("Tables 4 and 5", "Tables 6 and 7", "Table 8", "Table 9", "Figure 5", "Figure 6", "Figure 7", "diversity")
    assert all(view in page for view in (*views, "significance", "★ beats the record", "&lt;b&gt;broke"))
    assert page.count('<img src="data:image/') == 4
    assert not any(tag in page for tag in ("<script", "<b>", "<i>"))
    assert as_csv(study).count("'=<script>") == 3


@pytest.mark.parametrize("seed", range(20))
def test_the_sign_flip_test_agrees_with_enumeration(seed):
    rng = Random(seed)
    differences = [rng.randint(-3, 6) for _ in range(rng.randint(0, 9))]
    flips = product(*((each, -each) for each in differences))
    assert sign_flip_p(differences) == pytest.approx(fmean(abs(sum(flip)) >= abs(sum(differences)) for flip in flips))


def test_many_pairs_are_sampled_to_the_binomial_answer():
    assert sign_flip_p([1.0] * 20 + [-1.0] * 10) == pytest.approx(0.0987, abs=0.004)


def test_holm_scales_by_rank_and_keeps_the_order():
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_the_time_left_comes_from_the_limit_and_then_from_the_runs():
    said, clock = [], [0.0]
    progress = StudyProgress(said.append, done=2, total=10, at_once=2, time_limit=60, now=lambda: clock[0])
    clock[0] = 20
    progress.ended(run("a", RING, 1, 10))
    progress.ended(Outcome(trial=Trial("a", *KS, 1), error="broke"))
    assert "2 of 10 runs, about 4 min left" in said[0]
    assert "4 of 10 runs, about 60 s left  a, ks (2), seed 1: failed: broke" in said[2]
