"""The best plan and every island's last snapshot: what a lost, late or resumed island starts from."""

from dataclasses import dataclass, field, replace
from random import Random

from islands.individual import Individual
from islands.messages import Snapshot, Stage, Status
from islands.settings import Settings
from schemes import SCHEMES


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

    def origin(self, island: int, settings: Settings) -> Snapshot:
        """Its own snapshot. Without one, the best plan and as many of the others' members as each of them has."""
        own = self.snapshots.get(island)
        if own is not None and own.best is not None:
            return own
        stages = [snapshot.status.stage for snapshot in self.snapshots.values()]
        stage = max(stages, key=list(Stage).index, default=Stage.STARTING)
        donors = [snapshot.members for snapshot in self.snapshots.values() if snapshot.status.stage == Stage.MEMETIC]
        if not donors or not SCHEMES[settings.scheme].migrates:
            return Snapshot(Status(island, stage), self.best)
        everyone = [member for members in donors for member in members]
        members = Random(f"{settings.seed} {island}").sample(everyone, len(everyone) // len(donors))
        return Snapshot(Status(island, stage), self.best, tuple(members))

    def for_islands(self, islands: int) -> "Archive":
        """A copy to start from. Fewer islands take over the best populations, and one of them has the best plan."""
        ranked = sorted(
            (snapshot for snapshot in self.snapshots.values() if snapshot.best is not None),
            key=lambda snapshot: (snapshot.best and snapshot.best.score, snapshot.status.island),
        )
        ranked[:1] = [replace(snapshot, best=self.best) for snapshot in ranked[:1]]
        if any(snapshot.status.island >= islands for snapshot in ranked):
            ranked = [replace(each, status=replace(each.status, island=rank)) for rank, each in enumerate(ranked)]
        return Archive(self.best, {snapshot.status.island: snapshot for snapshot in ranked[:islands]})
