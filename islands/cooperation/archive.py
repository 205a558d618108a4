"""The best plan and every island's last snapshot: what a lost, late or resumed island starts from."""

from dataclasses import dataclass, field, replace
from random import Random

from vrptw_islands.islands.cooperation.messages import Snapshot, Status
from vrptw_islands.islands.search.data import SolverData
from vrptw_islands.islands.search.individual import Goal, Individual, diversity, with_newcomer
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.settings import Settings


@dataclass
class Archive:
    best: Individual | None = None
    snapshots: dict[int, Snapshot] = field(default_factory=dict)

    def note(self, plan: Individual | None) -> bool:
        """Whether it is the best so far."""
        if plan is None or (self.best is not None and self.best.score <= plan.score):
            return False
        self.best = plan
        return True

    @property
    def best_island(self) -> int:
        """The one whose snapshot a single island would go on from."""
        return next((snapshot.status.island for snapshot in self._ranked()), 0)

    def status(self, island: int) -> Status:
        """Of an island that has yet to go on from its snapshot."""
        snapshot = self.snapshots.get(island)
        if snapshot is None or snapshot.best is None:
            return Status(island)
        best, members = snapshot.best, snapshot.members
        status = Status(island, Stage.STARTING, best.vehicles, best.score, len(members), distance=best.distance)
        return replace(status, diversity=diversity(members))

    def welcome(self, plan: Individual) -> None:
        """Put a plan from outside into every population."""
        for island, old in list(self.snapshots.items()):
            best = plan if old.best is None or plan.score < old.best.score else old.best
            self.snapshots[island] = replace(old, best=best, members=tuple(with_newcomer(old.members, plan)))

    def for_next_run(self, data: SolverData, goal: Goal, before: Settings, after: Settings) -> "Archive":
        """Counts begin again, since limits do. Another objective ranks the plans anew."""
        has_same_goal = before.objective == after.objective

        def judged(plan: Individual) -> Individual:
            return plan if has_same_goal else goal.judge(data, plan.successors)

        archive = Archive(self.best and judged(self.best))
        for island, old in self.snapshots.items():
            status = Status(island, old.status.stage if has_same_goal else Stage.FLEET)
            best, members = old.best and judged(old.best), tuple(map(judged, old.members))
            random_state = old.random_state if before.seed == after.seed else None
            archive.snapshots[island] = Snapshot(
                status, best, members, random_state, old.anneal if has_same_goal else None
            )
            archive.note(best)
        return archive

    def origin(self, island: int, settings: Settings) -> Snapshot:
        """Its own snapshot. Without one, the best plan and as many of the others' members as each of them has."""
        own = self.snapshots.get(island)
        if own is not None and own.best is not None:
            return own
        stages = [snapshot.status.stage for snapshot in self.snapshots.values()]
        stage = max(stages, key=list(Stage).index, default=Stage.STARTING)
        donors = [snapshot.members for snapshot in self.snapshots.values() if snapshot.status.stage == Stage.MEMETIC]
        if not donors or not settings.new_scheme().migrates:
            return Snapshot(Status(island, stage), self.best)
        everyone = [member for members in donors for member in members]
        members = Random(f"{settings.seed} {island}").sample(everyone, len(everyone) // len(donors))
        return Snapshot(Status(island, stage), self.best, tuple(members))

    def for_islands(self, islands: int) -> "Archive":
        """A copy to start from. Fewer islands take over the best populations, and one of them has the best plan."""
        ranked = self._ranked()
        ranked[:1] = [replace(snapshot, best=self.best) for snapshot in ranked[:1]]
        if any(snapshot.status.island >= islands for snapshot in ranked):
            ranked = [replace(each, status=replace(each.status, island=rank)) for rank, each in enumerate(ranked)]
        return Archive(self.best, {snapshot.status.island: snapshot for snapshot in ranked[:islands]})

    def _ranked(self) -> list[Snapshot]:
        return sorted(
            (snapshot for snapshot in self.snapshots.values() if snapshot.best is not None),
            key=lambda snapshot: (snapshot.best and snapshot.best.score, snapshot.status.island),
        )
