"""How long a request is searched that sets no limit."""

_SECONDS_AT_100, _GROWTH = 0.5, 1.75
_LEAST_SECONDS, _MOST_SECONDS = 0.004, 60.0
_FULL_EXPLORATION, _SHARE_A_LEVEL = 5, 0.5


def seconds_for(tasks: int, exploration: float | None = None) -> float:
    """`exploration` is VROOM's level, from 0 to 5."""
    levels_less = 0.0 if exploration is None else max(0.0, _FULL_EXPLORATION - exploration)
    seconds = min(_SECONDS_AT_100 * (tasks / 100) ** _GROWTH, _MOST_SECONDS) * _SHARE_A_LEVEL**levels_less
    return float(max(_LEAST_SECONDS, seconds))
