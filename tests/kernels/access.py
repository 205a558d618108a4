"""Python cannot call the inner kernels, so these wrappers do."""

import numba

from vrptw_islands.islands.kernels.classic import ab_cycles, eax, ejection, local_search, moves, plan


@numba.njit
def price_move(net, state, move, v, w):
    if not moves.is_possible(state, move, v, w):
        return False, 0.0, 0.0, 0.0
    arguments = net, state, move, v, w
    return True, moves.distance_change(*arguments), moves.excess_after(*arguments), moves.warp_after(*arguments)


@numba.njit
def apply_move(net, state, move, v, w):
    moves.apply_move(net, state, move, v, w)


@numba.njit
def rollback(state):
    plan.rollback(state)


@numba.njit
def find_ejection(net, state, room, costs, customer, most, rng):
    return ejection.find_ejection(net, state, room, costs, customer, most, 10**9, rng)


@numba.njit
def find_cycles(cycles, a, b, rng):
    ab_cycles.find_cycles(cycles, a, b, rng)


@numba.njit
def make_child(net, state, cycles, room, a, b, centre, block, rng):
    size = eax.choose_e_set(cycles, room, a, centre, block)
    return eax.assemble(net, state, room, b, size, rng), size


@numba.njit
def repair(net, state, weights, rng):
    return local_search.repair(net, state, 50, weights, local_search.UNLIMITED, rng)


@numba.njit
def educate(net, state, worklist, rng):
    local_search.educate(net, state, worklist, 50, rng)
