"""When an island reports, and with what."""

from itertools import pairwise

import pytest

from tests.truth import context_for, random_problem
from vrptw_islands.islands.cooperation.links import DirectLink
from vrptw_islands.islands.cooperation.messages import Reply
from vrptw_islands.islands.cooperation.pace import Pace
from vrptw_islands.islands.island import Island
from vrptw_islands.islands.island_loop import IslandLoop
from vrptw_islands.islands.search.clock import WorkClock


class Rival(DirectLink):
    """A coordinator whose best plan is as long as the island's last offer, times a factor."""

    def __init__(self, clock, factor):
        self.sent, self._clock, self._factor, self._best = [], clock, factor, None

    def send(self, report):
        self.sent.append((self._clock.now(), report))
        if report.emigrant is not None:
            fleet, distance = report.emigrant.score
            self._best = fleet, distance * self._factor

    def reply(self, wait):
        return Reply(best_score=self._best)


def reports(islands, factor, scheme="panmictic"):
    values = {"scheme": scheme, "interval": 1, "generations": None, "time_limit": 5, "population": {"size": 4}}
    context, clock = context_for(random_problem(1, 200), **values), WorkClock()
    island = Island(0, context.data, context.settings, context.goal, islands=islands, clock=clock)
    link = Rival(clock, factor)
    list(IslandLoop(island, link, islands).slices())
    return link.sent


def test_one_of_many_islands_offers_a_new_best_plan_out_of_turn_once():
    sent, pace = reports(96, factor=1.01), Pace.of(96)
    early = [index for index, (_, report) in enumerate(sent) if report.emigrant and report.turn is None]
    assert early
    for index in early:
        (asked_at, asking), (offered_at, offering) = sent[index - 1 : index + 1]
        assert asking.turn is not None
        assert offered_at - asked_at < pace.follow_up
        assert offering.emigrant != asking.emigrant
    turns = [at for at, report in sent if report.turn is not None]
    assert min(later - earlier for earlier, later in pairwise(turns)) >= pace.cooperation


@pytest.mark.parametrize(
    ("islands", "factor", "scheme"), [(96, 0.5, "panmictic"), (16, 1.01, "panmictic"), (96, 1.01, "ring")]
)
def test_no_offer_is_out_of_turn_without_the_lead_among_few_islands_or_in_a_ring(islands, factor, scheme):
    offers = [report for _, report in reports(islands, factor, scheme) if report.emigrant]
    assert offers
    assert all(report.turn is not None for report in offers)
