import pytest

from vrptw_islands.islands.search.auto.choices import (
    Budget,
    NextStage,
    Occasion,
    affordable_size,
    first_size,
    is_worth_resuming,
    long_anneal_share,
    next_stage,
)


def budget(left=60, affordable=0, chosen=None, parts=False):
    return Budget(100, left, affordable, chosen, parts)


@pytest.mark.parametrize(
    ("given", "occasion", "expected"),
    [
        (budget(affordable=8), Occasion.STALLED, NextStage.RESTART),
        (budget(affordable=8, left=30), Occasion.STALLED, NextStage.RESTART),
        (budget(affordable=8, left=30, parts=True), Occasion.STALLED, NextStage.RENEW),
        (budget(affordable=8, left=40, parts=True), Occasion.STALLED, NextStage.RESTART),
        (budget(), Occasion.STALLED, NextStage.RENEW),
        (budget(), Occasion.NEW_PASS, NextStage.ANNEAL_LONG),
        (budget(affordable=8), Occasion.NEW_PASS, NextStage.RESTART),
        (budget(affordable=8, left=30, parts=True), Occasion.NEW_PASS, NextStage.ANNEAL_LONG),
        (budget(), Occasion.RESTORED, NextStage.ANNEAL_LONG),
        (budget(left=40), Occasion.RESTORED, NextStage.RENEW),
        (budget(affordable=8), Occasion.RESTORED, NextStage.RESTART),
        (budget(chosen=30), Occasion.NEW_PASS, NextStage.RESTART),
        (budget(chosen=30, affordable=8), Occasion.STALLED, NextStage.RENEW),
        (budget(chosen=30), Occasion.RESTORED, NextStage.RENEW),
    ],
)
def test_the_next_stage(given, occasion, expected):
    assert next_stage(given, occasion) is expected


@pytest.mark.parametrize(
    ("given", "restored", "had_bred", "size"),
    [
        (budget(), 1, False, 0),
        (budget(affordable=8), 0, False, 8),
        (budget(affordable=8), 5, False, 13),
        (budget(affordable=8), 5, True, 5),
        (budget(affordable=8, chosen=3), 5, True, 3),
    ],
)
def test_the_first_population_keeps_what_was_restored(given, restored, had_bred, size):
    assert first_size(given, restored, had_bred) == size


@pytest.mark.parametrize(
    ("anneals", "breeders", "customers", "size"),
    [
        (5, 1, 100, 0),
        (5, 2, 100, 5),
        (3, 96, 100, 0),
        (9, 96, 100, 4),
        (80, 1, 100, 40),
        (1e6, 1, 500, 200),
        (1e6, 1, 3, 14),
    ],
)
def test_the_size_that_an_island_can_afford(anneals, breeders, customers, size):
    assert affordable_size(anneals, breeders, customers) == size


def test_a_deeper_anneal_leaves_more_time_for_parts():
    assert [long_anneal_share(depth) for depth in (100, 1000, 1e6)] == pytest.approx([1, 0.87, 0.48])


def test_an_anneal_is_begun_again_if_it_had_hardly_begun_or_there_is_far_more_time():
    assert [is_worth_resuming(*each) for each in ((0.5, 60, 30), (0.05, 60, 30), (0.5, 60, 200))] == [
        True,
        False,
        False,
    ]
