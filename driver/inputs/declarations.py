"""All that is known of an option for reading, beside its name. Every front derives its own lists from this."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, Flag, StrEnum, auto
from functools import wraps
from typing import Any, ParamSpec, Protocol, TypeVar

Keywords = ParamSpec("Keywords")
Held = TypeVar("Held")
Read = TypeVar("Read", covariant=True)


class Group(StrEnum):
    """Of the command's help."""

    FLEET = "Vehicles and the depot"
    DAY = "The working day"
    TRAVEL = "Travel"
    TABLE = "Reading the table"
    OUTPUT = "Output"


class Format(Flag):
    TABLE = auto()
    BENCHMARK = auto()
    VROOM = auto()


ANY_FORMAT = Format.TABLE | Format.BENCHMARK | Format.VROOM


class OnResume(Enum):
    REFUSED = auto()  # the problem has been read already
    IF_SAME = auto()  # as the stored problem's attribute of that name
    TAKEN = auto()


@dataclass(frozen=True)
class Declaration:
    group: Group
    typed: Any  # its type at the command line
    help: str
    metavar: str | None = None
    least: int | None = None
    formats: Format = ANY_FORMAT  # the others refuse it
    on_resume: OnResume = OnResume.REFUSED
    is_keyword: bool = False  # of `Problem`, which gets it as it is
    is_length: bool = False  # of time, which a text such as 8h may give

    @property
    def default(self) -> bool | None:
        return False if self.typed is bool else None

    def is_given(self, value: Any) -> bool:
        if self.typed is bool or isinstance(value, dict):
            return bool(value)
        return value is not None


def declared(declaration: Declaration) -> Any:
    """A field of a dataclass."""
    return field(default=declaration.default, metadata={"declaration": declaration})


class Reader(Protocol[Keywords, Read]):
    def __call__(self, path: Any, *_: Keywords.args, **keywords: Keywords.kwargs) -> Read: ...


def taking_keywords_of(
    kind: Callable[Keywords, Held],
) -> Callable[[Callable[[Any, Held], Read]], Reader[Keywords, Read]]:
    """Show callers, editors and type checkers a dataclass's fields in place of a reader's second parameter."""

    def expand(reader: Callable[[Any, Held], Read]) -> Reader[Keywords, Read]:
        @wraps(reader)
        def expanded(path: Any, *_: Keywords.args, **keywords: Keywords.kwargs) -> Read:
            return reader(path, kind(*_, **keywords))

        own = inspect.signature(reader)
        parameters = [own.parameters["path"], *inspect.signature(kind).parameters.values()]
        expanded.__dict__["__signature__"] = own.replace(parameters=parameters)
        return expanded

    return expand
