"""The search for the smallest fleet that serves the most."""

from vrptw_islands.islands.search.attempt import Attempt
from vrptw_islands.islands.search.context import PlanSearch, SearchContext
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.route_models import model_of


class FleetSearch:
    """Works on the island's best plan, wherever that came from."""

    def __init__(self, context: SearchContext) -> None:
        self._context = context
        self._attempts = model_of(context.data).attempts(context)
        self._rank, self._fewest_left_out = -1, 0
        self.last_progress = context.clock.now()

    @property
    def is_finished(self) -> bool:
        best = self._context.best
        return best is not None and best.vehicles <= self._context.goal.target and not best.loss

    @property
    def is_close(self) -> bool:
        return self._fewest_left_out <= 2

    def advance(self) -> None:
        best = self._context.best
        assert best is not None
        if best.score[0] != self._rank:
            self._rank, self._fewest_left_out = best.score[0], self._context.customers
            self.last_progress = self._context.clock.now()
            for attempt in self._attempts:
                attempt.origin, attempt.seconds = None, 0.0
        attempt = min(self._attempts, key=lambda attempt: attempt.seconds / attempt.share)
        if attempt.origin is None:
            attempt.begin(best)
        if attempt.advance() is None and attempt.left_out < self._fewest_left_out:
            self._fewest_left_out, self.last_progress = attempt.left_out, self._context.clock.now()


def fresh_plan(context: SearchContext, like: Individual, until: float, attempt: Attempt | None = None) -> PlanSearch:
    """A plan of its own with a fleet as good as `like`'s, or None if time runs out."""
    model = model_of(context.data)
    attempt = attempt or model.attempts(context)[0]
    start = yield from model.first_plan(context, until)
    while start is not None and start.tier > like.tier:
        start = yield from one_route_fewer(attempt, start, until)
    return start if start is None or start.tier == like.tier or start.score < like.score else None


def one_route_fewer(attempt: Attempt, plan: Individual, until: float) -> PlanSearch:
    """Or one more customer served, while some are not. None if time runs out."""
    attempt.begin(plan)
    smaller = None
    while smaller is None and attempt.context.clock.now() < until:
        smaller = attempt.advance()
        yield
    return smaller
