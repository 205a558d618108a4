"""Co-operation policy: who sends what to whom, and what the receiver does with it."""

from vrptw_islands.schemes.adaptive import Adaptive
from vrptw_islands.schemes.base import Course, Habitat, Master, Offer, Plan, Scheme, Vitals
from vrptw_islands.schemes.panmictic import Panmictic
from vrptw_islands.schemes.pools import KnowledgeSynchronization, Pool, PoolWithEax
from vrptw_islands.schemes.rings import RandomizedEax, Ring

__all__ = ["SCHEMES", "Course", "Habitat", "Master", "Offer", "Plan", "Scheme", "Vitals"]

SCHEMES: dict[str, type[Scheme]] = {
    scheme.name: scheme
    for scheme in (Scheme, Pool, PoolWithEax, Ring, RandomizedEax, KnowledgeSynchronization, Adaptive, Panmictic)
}
