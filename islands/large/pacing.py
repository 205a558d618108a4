"""How large a part is, how long it is worked on, and how many parts look for a smaller fleet."""

from dataclasses import dataclass

from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.tunables import PACING, SIZES
from vrptw_islands.islands.settings import Settings

_NOMINAL_SECONDS_A_STOP = 5e-4  # in each sweep of a run that only its generations end


def free_stops(stops: int) -> int:
    """Of a part with so many, once it is folded."""
    return SIZES.usual if stops > SIZES.folded_from else stops


@dataclass(frozen=True)
class Pacing:
    """A sweep is over when the mean customer has been in one more part."""

    data: LargeData
    settings: Settings
    islands: int

    def part_size(self, vehicles: int, seeks_fewer: bool) -> int:
        """Many islands get smaller parts, down to a size below which they are better off as rivals."""
        customers = len(self.data.order)
        stops_a_route = customers / vehicles if vehicles else 1.0
        ideal = min(max(SIZES.usual, SIZES.routes * stops_a_route), SIZES.largest)
        if seeks_fewer:  # a small part has too little room to give up a route
            return round(max(ideal, SIZES.for_fleets * SIZES.usual))
        least = max(SIZES.smallest, SIZES.fewest_routes * stops_a_route)
        return round(min(ideal, max(least, SIZES.busy_share * customers / self.islands)))

    def part_seconds(self, stops: int) -> float:
        return min(free_stops(stops) * self._seconds_a_stop, PACING.longest)

    @property
    def expected_sweeps(self) -> float:
        limit, generations = self.settings.time_limit, self.settings.generations
        if limit is None:
            return generations or 1
        by_time = self._over_all_islands(limit) / min(self._seconds_a_stop, PACING.longest / SIZES.usual)
        return min(by_time, generations or by_time)

    @property
    def _seconds_a_stop(self) -> float:
        """In one sweep."""
        settings, least = self.settings, PACING.shortest_untimed if self.data.is_untimed else PACING.shortest
        if settings.time_limit is not None:
            return max(least, self._over_all_islands(settings.time_limit) / PACING.sweeps)
        if settings.nominal_time is not None:
            return max(least, self._over_all_islands(settings.nominal_time) / (settings.generations or 1))
        return _NOMINAL_SECONDS_A_STOP

    def _over_all_islands(self, seconds: float) -> float:
        """For each customer."""
        return seconds * self.islands / len(self.data.order)


class FleetLuck:
    """The more of the recent tries at a smaller fleet have succeeded, the more parts try."""

    def __init__(self) -> None:
        self._luck, self._credit = 1.0, 0.0

    def note(self, has_succeeded: bool) -> None:
        self._luck = PACING.luck_memory * self._luck + (1 - PACING.luck_memory) * has_succeeded

    def is_due(self, progress: float, is_urgent: bool) -> bool:
        """Whether the next part is to try. `is_urgent` if the plan cannot be used as it is."""
        if is_urgent:
            share = max(PACING.urgent_fleet_share, 2 * self._luck)
        else:
            least = PACING.least_fleet_share if progress < PACING.last_fleet_progress else 0.0
            share = max(least, 2 * self._luck * (1 - progress))
        self._credit += min(1.0, share)
        is_due = self._credit >= 1
        self._credit -= is_due
        return is_due
