"""One try at a plan that has fewer routes, or that serves more customers."""

from abc import ABC, abstractmethod

from vrptw_islands.islands.kernels.acceptance import AnnealParams, LoadPenalty
from vrptw_islands.islands.search.annealing_state import AnnealingState
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import Individual

# The absence search's temperature and prices, in units of the spacing.
_TEMPERATURE, _LOAD_PRICE, _ABSENCE_PRICE, _ABSENCE_GROWTH = 2.0, 5.0, 20.0, 0.3


class Attempt(ABC):
    share = 1.0  # of the time, beside other attempts

    def __init__(self, context: SearchContext) -> None:
        self.context = context
        self.origin: Individual | None = None
        self.seconds = 0.0  # spent since the last `begin`

    @property
    @abstractmethod
    def left_out(self) -> int: ...

    def begin(self, origin: Individual) -> None:
        self.origin, self.seconds = origin, 0.0
        self._prepare(origin)

    def advance(self) -> Individual | None:
        """Work for one slice. Returns a plan that is better by the first part of its score, if it has found one."""
        began = self.context.clock.now()
        found = self._search()
        self.seconds += self.context.clock.now() - began
        return found

    @abstractmethod
    def _prepare(self, origin: Individual) -> None: ...

    @abstractmethod
    def _search(self) -> Individual | None: ...


def absence_params(state: AnnealingState) -> AnnealParams:
    """For annealing in which customers may stay out. It keeps routes short, which frees time on them."""
    spacing = state.context.data.spacing
    return AnnealParams(
        temperature=_TEMPERATURE * spacing,
        crossings=state.context.settings.annealing.crossings,
        focus=0.3,
        penalty=LoadPenalty(state.price(_LOAD_PRICE), state.mean_demand, 0.05, 0.01),
        absence_price=_ABSENCE_PRICE * spacing,
        absence_growth=_ABSENCE_GROWTH * spacing,
    )
