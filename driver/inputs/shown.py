"""The user's choice of their own columns for sheets and pages."""

from collections.abc import Iterable, Iterator

from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import option

Show = str | Iterable[str]  # headers, which commas may part


def showing(problem: Problem, show: Show | None) -> Problem:
    """A column that is a rule, such as the window, may be named too. It is shown in any case."""
    if show is None:
        return problem
    texts = [show] if isinstance(show, str) or not isinstance(show, Iterable) else list(show)
    of_fleet = (name for vehicle in problem.fleet.vehicles for name in vehicle.details or ())
    own = {_key(name): name for name in (*problem.details, *of_fleet)}
    known = {*own, *map(_key, problem.source.headers)}
    names = [name for text in texts for name in _names(str(text), known)]
    if strangers := [name for name in names if _key(name) not in known]:
        others = f"Your columns are {', '.join(map(repr, own.values()))}" if own else "There are none of your own"
        raise InputError(f"{option('show')} names {strangers[0]!r}, which is no column. {others}")
    return problem.amended(shown=tuple(dict.fromkeys(own[_key(name)] for name in names if _key(name) in own)))


def _names(text: str, known: set[str]) -> Iterator[str]:
    """A header may have commas itself."""
    parts = text.split(",")
    while parts:
        count = next((count for count in range(len(parts), 1, -1) if _key(",".join(parts[:count])) in known), 1)
        if name := ",".join(parts[:count]).strip():
            yield name
        del parts[:count]


def _key(name: str) -> str:
    return " ".join(name.casefold().split())
