from tests.truth import context_for, random_problem
from vrptw_islands.islands.cooperation.coordinator import SLOW_SECONDS, Coordinator
from vrptw_islands.islands.cooperation.links import DirectLink
from vrptw_islands.islands.cooperation.messages import Report, Status
from vrptw_islands.islands.island import Island
from vrptw_islands.islands.island_loop import IslandLoop
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.settings import Settings
from vrptw_islands.schemes import Offer


def plan(vehicles, distance):
    return Individual(f"{vehicles} {distance}".encode(), vehicles, distance, (vehicles, distance))


def report(island, best, turn=None, stage=Stage.MEMETIC):
    offer = Offer(island, best.score, best.fingerprint, best) if turn else None
    return Report(Status(island, stage, best.vehicles, best.score, population=10), best, turn, offer)


def exchange(coordinator, message):
    coordinator.post(message)
    return coordinator.collect(message.status.island)


def test_a_smaller_fleet_spreads_but_a_shorter_plan_does_not():
    coordinator = Coordinator(Settings.of({"scheme": "independent"}), 3)
    exchange(coordinator, report(0, plan(5, 100)))
    assert exchange(coordinator, report(1, plan(6, 50))).smaller_fleet == plan(5, 100)
    assert exchange(coordinator, report(2, plan(5, 200))).smaller_fleet is None
    assert coordinator.overview().best == plan(5, 100)


def test_an_immigrant_is_delivered_once():
    coordinator = Coordinator(Settings.of({"scheme": "ring"}), 2)
    exchange(coordinator, report(0, plan(5, 100), turn=1))
    assert len(exchange(coordinator, report(1, plan(5, 90), turn=1)).immigrants) == 1
    assert exchange(coordinator, report(1, plan(5, 80), turn=2)).immigrants == []


def test_a_repeatable_run_waits_for_every_island_that_still_searches():
    coordinator = Coordinator(Settings.of({"scheme": "ring", "generations": 9}), 3)
    assert exchange(coordinator, report(1, plan(5, 90), turn=1)) is None
    assert exchange(coordinator, report(2, plan(5, 95), stage=Stage.DONE)) is None
    assert [offer.island for offer in exchange(coordinator, report(0, plan(5, 99), turn=1)).immigrants] == [1]
    assert coordinator.collect(1) is not None
    assert exchange(coordinator, report(1, plan(5, 90))) is None
    coordinator.stop()
    assert coordinator.collect(1).stop


def senders(reply):
    return [offer.island for offer in reply.immigrants]


def test_the_ring_closes_over_the_living():
    now = [0.0]
    coordinator = Coordinator(Settings.of({"scheme": "ring"}), 4, now=lambda: now[0])
    for number in range(3):
        exchange(coordinator, report(number, plan(5, 100 + number), turn=1))
    assert senders(exchange(coordinator, report(0, plan(5, 99), turn=2))) == [2]  # 3 has not started
    coordinator.retire(Status(2, Stage.LOST))
    assert senders(exchange(coordinator, report(0, plan(5, 98), turn=3))) == [1]
    now[0] = SLOW_SECONDS
    exchange(coordinator, report(0, plan(5, 97), turn=4))
    assert senders(exchange(coordinator, report(3, plan(5, 103), turn=4))) == [0]  # 1 is silent
    assert coordinator.overview().silences == {1: SLOW_SECONDS}
    exchange(coordinator, report(1, plan(5, 96), turn=5))
    assert senders(exchange(coordinator, report(3, plan(5, 103), turn=5))) == [1]


def test_a_repeatable_run_does_not_wait_for_a_lost_island():
    coordinator = Coordinator(Settings.of({"generations": 9}), 3)
    assert exchange(coordinator, report(0, plan(5, 90))) is exchange(coordinator, report(1, plan(5, 80))) is None
    coordinator.retire(Status(1, Stage.LOST))
    assert coordinator.collect(1).stop
    assert coordinator.collect(0) is None
    coordinator.retire(Status(2, Stage.LOST))
    assert coordinator.collect(0).best_score == (5, 80)


def island(problem, **values):
    context = context_for(problem, **values)
    return Island(0, context.data, context.settings, context.goal), context.settings


def test_an_island_co_operates_at_its_interval_and_sends_only_what_has_changed():
    class Recorder(DirectLink):
        def send(self, message):
            sent.append(message)
            super().send(message)

    sent = []
    alone, settings = island(random_problem(0, 12), scheme="ring", interval=3, generations=61)
    list(IslandLoop(alone, Recorder(Coordinator(settings, 1), 0)).slices())
    turns = [message for message in sent if message.turn]
    assert [message.status.generations for message in turns] == list(range(3, 61, 3))
    emigrants = [message.emigrant.fingerprint for message in turns if message.emigrant]
    assert 0 < len(emigrants) == len(set(emigrants)) < len(turns)


def test_a_smaller_fleet_takes_over_the_population():
    problem = random_problem(0, 40)
    donor, _ = island(problem, generations=5)
    while donor.stage != Stage.DONE:
        donor.step()
    lazy, _ = island(problem, generations=500, preset="paper", fleet={"time_share": 0}, population={"size": 4})
    while lazy.stage != Stage.MEMETIC:
        lazy.step()
    assert lazy.emigrant().vehicles > donor.best.vehicles
    lazy.adopt(donor.best)
    lazy.step()
    assert lazy.stage == Stage.POPULATION
    assert lazy.emigrant().vehicles == donor.best.vehicles
