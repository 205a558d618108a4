"""Both numbers of a position in one cell."""

import re

_PAIR = re.compile(r"[(\[]?\s*([-+]?[0-9]+(?:\.[0-9]+)?)\s*[,;]\s*([-+]?[0-9]+(?:\.[0-9]+)?)\s*[)\]]?")


def position_in(text: str) -> tuple[float, float] | None:
    """Such as `52.09, 5.12`."""
    pair = _PAIR.fullmatch(text)
    return None if pair is None else (float(pair[1]), float(pair[2]))
