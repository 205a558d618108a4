"""Remarks on how an input was read, or on a plan. Code asks for their `level` or `topic`, and never for their words."""

from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from typing import Self


class Level(IntEnum):
    """Run directories store these numbers."""

    INFORMATION = 1
    WARNING = 2  # something was assumed, or is not used
    DOUBT = 3  # a warning that could explain why there is no plan


class Topic(Enum):
    """Only notes that code looks for have one."""

    LOAD_AT_DEPOT = auto()
    COLUMNS = auto()  # a list of them, which an inspection has as a table


@dataclass(frozen=True)
class Note:
    text: str
    level: Level = Level.INFORMATION
    topic: Topic | None = None

    @classmethod
    def warning(cls, text: str, topic: Topic | None = None) -> Self:
        return cls(text, Level.WARNING, topic)

    @classmethod
    def on_columns(cls, text: str) -> Self:
        return cls(text, topic=Topic.COLUMNS)

    @classmethod
    def doubt(cls, text: str) -> Self:
        return cls(text, Level.DOUBT)

    @property
    def is_warning(self) -> bool:
        return self.level >= Level.WARNING

    def __str__(self) -> str:
        return f"Note: {self.text}" if self.is_warning else self.text
