"""Cross two results for one part: of each group of routes that serves the same customers in both, take the better."""

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.messages import PartResult
from vrptw_islands.islands.large.routes import UNSERVED, RouteSet
from vrptw_islands.islands.search.parts import common_groups


def crossed(data: LargeData, one: PartResult, other: PartResult, counts_vehicles: bool) -> PartResult:
    """No worse than either, and with no more vehicles of any kind than the better one."""

    def rank(result: PartResult) -> tuple[float, ...]:
        return data.loss_of(result.routes.unserved), counts_vehicles * result.routes.vehicles, result.costs.sum()

    first, second = sorted((one, other), key=rank)
    ours, theirs = _groups_of_routes(data, first.routes, second.routes)
    groups = 1 + max(ours.max(), theirs.max())
    is_better = np.bincount(theirs, second.costs, groups) < np.bincount(ours, first.costs, groups)
    for kind in np.unique(second.routes.kinds).tolist():
        needed = np.bincount(theirs, second.routes.kinds == kind, groups)
        is_better &= needed <= (0 if kind == UNSERVED else np.bincount(ours, first.routes.kinds == kind, groups))
    is_kept, is_taken = ~is_better[ours], is_better[theirs]
    return PartResult(
        RouteSet.joined([first.routes.chosen(is_kept), second.routes.chosen(is_taken)]),
        np.concatenate([first.costs[is_kept], second.costs[is_taken]]),
        np.concatenate([first.distances[is_kept], second.distances[is_taken]]),
        first.cost_before,
        first.distance_before,
    )


def _groups_of_routes(data: LargeData, *plans: RouteSet) -> list[NDArray[np.intp]]:
    route_of_customers, groups = [], []
    for routes in plans:
        is_customer = ~data.is_depot[routes.stops]
        numbers = np.repeat(np.arange(len(routes)), routes.sizes)[is_customer]
        route_of_customers.append(numbers[np.argsort(routes.stops[is_customer])])
    group_of_customers = common_groups(*route_of_customers)
    for routes, route_of in zip(plans, route_of_customers, strict=True):
        groups.append(np.zeros(len(routes), np.intp))
        groups[-1][route_of] = group_of_customers
    return groups
