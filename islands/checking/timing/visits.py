"""When a vehicle is where on its route."""

from dataclasses import dataclass

from vrptw_islands.islands.model.fleet import Visit, Window


@dataclass(frozen=True)
class Timetable:
    visits: list[Visit]  # with the start and the end
    duration: float  # with the departure put off as far as helps, however `visits` has it
    driving: float
    lacks_break: bool = False
    lateness: float = 0.0  # its cost, with the windows as they are planned

    @property
    def leaves(self) -> float:
        return self.visits[0].departure

    @property
    def ends(self) -> float:
        return self.visits[-1].start

    @property
    def longest_stretch(self) -> Window:
        """Between the departure, the breaks and the end."""
        borders = [self.leaves, *(time for visit in self.visits for rest in visit.breaks for time in rest), self.ends]
        return max(zip(borders[::2], borders[1::2], strict=True), key=lambda stretch: stretch[1] - stretch[0])

    def works_longer_than(self, limit: float) -> bool:
        begins, ends = self.longest_stretch
        return ends - begins > limit
