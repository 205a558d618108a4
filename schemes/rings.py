"""Schemes in which an island hears from one other."""

from collections.abc import Sequence
from random import Random

from vrptw_islands.schemes.base import Habitat, Master, Offer, Plan, Scheme, best_first


class Ring(Scheme):
    """The best of the island before this one replaces this island's best, if it is better."""

    name = "ring"

    def order(self, master: Master, turn: int) -> list[int]:
        return master.islands

    def select(self, master: Master, island: int, turn: int) -> list[Offer]:
        order = self.order(master, turn)
        sender = order[order.index(island) - 1]
        return [master.latest[sender]] if sender != island and sender in master.latest else []

    def receive(self, habitat: Habitat, immigrants: Sequence[Plan], rng: Random) -> None:
        for immigrant in immigrants:
            index = best_first(habitat)[0]
            best = habitat.members[index]
            challenger = immigrant if immigrant.score < best.score else self.second_chance(habitat, best, immigrant)
            if challenger is not None and challenger.score < best.score:
                habitat.replace(index, challenger)

    def second_chance(self, habitat: Habitat, best: Plan, immigrant: Plan) -> Plan | None:
        return None


class RandomizedEax(Ring):
    """A ring in a new order each time. An immigrant that is no better is crossed with the best."""

    name = "r-eax"

    def order(self, master: Master, turn: int) -> list[int]:
        # Drawn from the turn, so that islands which reach it at different times get the same ring.
        return Random(f"{master.seed} {turn}").sample(master.islands, len(master.islands))

    def second_chance(self, habitat: Habitat, best: Plan, immigrant: Plan) -> Plan | None:
        return habitat.cross(best, immigrant)
