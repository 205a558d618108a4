"""Co-operation policy: who sends what to whom, and what the receiver does with it."""

from schemes.base import Habitat, Master, Offer, Plan, Scheme
from schemes.pools import KnowledgeSynchronization, Pool, PoolWithEax
from schemes.rings import RandomizedEax, Ring

__all__ = ["SCHEMES", "Habitat", "Master", "Offer", "Plan", "Scheme"]

SCHEMES: dict[str, type[Scheme]] = {
    scheme.name: scheme for scheme in (Scheme, Pool, PoolWithEax, Ring, RandomizedEax, KnowledgeSynchronization)
}
