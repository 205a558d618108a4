"""Open what the user has named as the roads."""

from os import PathLike, fspath

from vrptw_islands.driver.inputs.roads.embedded import Embedded
from vrptw_islands.driver.inputs.roads.maps import Say, digest_of_map, prepared
from vrptw_islands.driver.inputs.roads.router import Router
from vrptw_islands.driver.inputs.text import user_path
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.roads import Profile, Roads
from vrptw_islands.islands.model.spelling import option


def roads_at(given: str | PathLike[str], profile: Profile) -> Roads:
    source = fspath(given)
    if source.lower().startswith(("http://", "https://")):
        return Roads(source, profile)
    path = user_path(source).absolute()
    return Roads(str(path), profile, digest_of_map(path))


def router_for(roads: Roads, say: Say) -> Router:
    if roads.digest is not None:
        return Embedded(prepared(roads, say))
    from vrptw_islands.driver.inputs.roads.server import Server  # most runs need no HTTP

    return Server(roads)


def on_roads_at(problem: Problem, source: str | PathLike[str] | None) -> Problem:
    """A stored problem whose map or server has moved. Its legs stay as they were measured."""
    if source is None:
        return problem
    if problem.roads is None:
        raise InputError(f"this run was not planned on roads, and keeps its legs. Leave out {option('roads')}")
    return problem.amended(roads=roads_at(source, problem.roads.profile))
