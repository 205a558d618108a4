"""Schemes in which the master hands the best plans to every island."""

from collections.abc import Sequence
from random import Random

from vrptw_islands.schemes.base import Habitat, Master, Offer, Plan, Scheme, best_distinct, best_first


class Pool(Scheme):
    """The best plans that were ever sent replace random members."""

    name = "pool"

    def select(self, master: Master, island: int, turn: int) -> list[Offer]:
        return master.pool[: max(1, round(master.pool_share * master.population))]

    def receive(self, habitat: Habitat, immigrants: Sequence[Plan], rng: Random) -> None:
        size = len(habitat.members)
        for index, immigrant in zip(rng.sample(range(size), size), immigrants, strict=False):
            if (successor := self.successor(habitat, habitat.members[index], immigrant)) is not None:
                habitat.replace(index, successor)

    def successor(self, habitat: Habitat, member: Plan, immigrant: Plan) -> Plan | None:
        return immigrant


class PoolWithEax(Pool):
    """As the pool, but a member gives way to its feasible child with the immigrant."""

    name = "pool-eax"

    def successor(self, habitat: Habitat, member: Plan, immigrant: Plan) -> Plan | None:
        return None if member == immigrant else habitat.cross(member, immigrant)


class KnowledgeSynchronization(Scheme):
    """The best of the islands' current bests replace the worst members."""

    name = "ks"

    def select(self, master: Master, island: int, turn: int) -> list[Offer]:
        count = master.best_count or max(1, min(len(master.islands), master.population // 10))
        return best_distinct(master.latest.values(), count)

    def receive(self, habitat: Habitat, immigrants: Sequence[Plan], rng: Random) -> None:
        newcomers = [immigrant for immigrant in immigrants if immigrant not in habitat.members]
        worst_first_without_best = best_first(habitat)[:0:-1]
        for index, immigrant in zip(worst_first_without_best, newcomers, strict=False):
            habitat.replace(index, immigrant)
