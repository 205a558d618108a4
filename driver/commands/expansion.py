"""Show Typer the fields of a command's `options` parameter in its place."""

import copy
import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, get_args

Command = Callable[..., None]


def with_options(**helps: str | None) -> Callable[[Command], Command]:
    """`helps` has this command's own words for an option, or None to leave it out of the help."""

    def expand(command: Command) -> Command:
        own = inspect.signature(command).parameters
        kind = own["options"].annotation
        shared = [_reworded(each, helps) for each in inspect.signature(kind).parameters.values()]
        parameters = [each for name in own for each in (shared if name == "options" else [own[name]])]

        @wraps(command)
        def expanded(**given: object) -> None:
            command(options=kind(**{each.name: given.pop(each.name) for each in shared}), **given)

        expanded.__dict__["__signature__"] = inspect.Signature(parameters)
        expanded.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return expanded

    return expand


def _reworded(parameter: inspect.Parameter, helps: dict[str, str | None]) -> inspect.Parameter:
    if parameter.name not in helps:
        return parameter
    kind, option = get_args(parameter.annotation)
    option = copy.copy(option)
    option.help, option.hidden = helps[parameter.name], helps[parameter.name] is None
    return parameter.replace(annotation=Annotated[kind, option])
