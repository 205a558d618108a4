"""Open what the user has named as the roads."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike, fspath

from vrptw_islands.driver.inputs.roads.embedded import Embedded
from vrptw_islands.driver.inputs.roads.maps import Say, digest_of_map, prepared
from vrptw_islands.driver.inputs.roads.profiles import PROFILE_CALLED
from vrptw_islands.driver.inputs.roads.router import Router
from vrptw_islands.driver.inputs.text import user_path
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.roads import Profile, Roads
from vrptw_islands.islands.model.spelling import option

_URL = re.compile(r"((ors|valhalla)\+)?https?://", re.IGNORECASE)
_PROFILE_AND_SOURCE = re.compile(r"(?:^|,)([\w-]+)=")

Sources = str | PathLike[str] | Mapping[str, str | PathLike[str]]


def is_url(source: str) -> bool:
    return _URL.match(source) is not None


def by_profile(given: Sources) -> dict[str, str]:
    """From a text such as car=URL,foot=URL too. One that is for all profiles has the empty name."""
    if isinstance(given, Mapping):
        return {str(name): fspath(source) for name, source in given.items()}
    text = fspath(given)
    if not _PROFILE_AND_SOURCE.match(text) or os.path.lexists(text):
        return {"": text}
    _, *parts = _PROFILE_AND_SOURCE.split(text)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def source_for(given: Sources, profile: Profile | None, name: str | None = None) -> str | None:
    """`name` is what a request calls the profile."""
    sources = by_profile(given)
    alike = (source for other, source in sources.items() if profile and PROFILE_CALLED.get(other) == profile)
    return sources.get(name or profile or "") or next(alike, None) or sources.get("")


def roads_at(given: Sources, profile: Profile, name: str | None = None) -> Roads:
    if (source := source_for(given, profile, name)) is None:
        raise InputError(f"{option('roads')} has no router for the profile {name or profile}")
    if is_url(source):
        return Roads(source, profile, name=name)
    path = user_path(source).absolute()
    return Roads(str(path), profile, digest_of_map(path))


def router_for(roads: Roads, say: Say) -> Router:
    if roads.digest is not None:
        return Embedded(prepared(roads, say))
    from vrptw_islands.driver.inputs.roads.other_servers import server_for  # most runs need no HTTP

    return server_for(roads)


def on_roads_at(problem: Problem, source: Sources | None) -> Problem:
    """A stored problem whose map or server has moved. Its legs stay as they were measured."""
    if source is None:
        return problem
    if problem.roads is None:
        raise InputError(f"this run was not planned on roads, and keeps its legs. Leave out {option('roads')}")
    others = tuple((name, roads_at(source, each.profile, each.name)) for name, each in problem.roads.others)
    return problem.amended(roads=replace(roads_at(source, problem.roads.profile, problem.roads.name), others=others))
