"""Show Typer the fields of a command's `options` parameter in its place."""

import copy
import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, get_args

from typer import Option

from vrptw_islands.driver.inputs.options import DECLARATIONS
from vrptw_islands.islands.model.spelling import flag_of

Command = Callable[..., None]


def with_options(**helps: str | None) -> Callable[[Command], Command]:
    """`helps` has this command's own words for an option, or None to leave it out of the help."""

    def expand(command: Command) -> Command:
        own = inspect.signature(command).parameters
        kind = own["options"].annotation
        others = [each for each in inspect.signature(kind).parameters.values() if each.name != "reading"]
        shared = [_reworded(each, helps) for each in (*map(_flag, DECLARATIONS), *others)]
        parameters = [each for name in own for each in (shared if name == "options" else [own[name]])]

        @wraps(command)
        def expanded(**given: object) -> None:
            reading = {name: given.pop(name) for name in DECLARATIONS}
            command(options=kind(reading, **{each.name: given.pop(each.name) for each in others}), **given)

        expanded.__dict__["__signature__"] = inspect.Signature(parameters)
        expanded.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return expanded

    return expand


def _flag(name: str) -> inspect.Parameter:
    declaration = DECLARATIONS[name]
    option = Option(
        flag_of(name),
        help=declaration.help,
        rich_help_panel=declaration.group,
        metavar=declaration.metavar,
        min=declaration.least,
    )
    kind = bool if declaration.typed is bool else declaration.typed | None
    return inspect.Parameter(
        name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=declaration.default, annotation=Annotated[kind, option]
    )


def _reworded(parameter: inspect.Parameter, helps: dict[str, str | None]) -> inspect.Parameter:
    if parameter.name not in helps:
        return parameter
    kind, option = get_args(parameter.annotation)
    option = copy.copy(option)
    option.help, option.hidden = helps[parameter.name], helps[parameter.name] is None
    return parameter.replace(annotation=Annotated[kind, option])
