"""The scheme under which the islands hold one population between them: any member may mate with any other."""

from random import Random

from vrptw_islands.schemes.base import Master, Offer, Scheme

_BEST_SENDERS, _RANDOM_SENDERS = 2, 4  # few, so that the master's work for an island does not grow with their number


class Panmictic(Scheme):
    """An island hears from the islands with the best plans, and from others at random."""

    name = "panmictic"
    shares_population = True

    def select(self, master: Master, island: int, turn: int) -> list[Offer]:
        offers = [offer for offer in master.latest.values() if offer.island != island]
        offers.sort(key=lambda offer: (offer.score, offer.island))
        best, rest = offers[:_BEST_SENDERS], offers[_BEST_SENDERS:]
        return best + Random(f"{master.seed} {island} {turn}").sample(rest, min(len(rest), _RANDOM_SENDERS))
